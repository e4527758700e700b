#pragma once

#include <gtest/gtest.h>

#include "tests/support/scenario.h"

namespace hzlab {

// As run_scenario, and the guest must break no hardware rule.
inline ScenarioResult run_within_the_rules(const Setup& setup, std::string_view script) {
  ScenarioResult outcome = run_scenario(setup, script);
  if (!outcome.violations.empty()) {
    const Violation& first = outcome.violations.front();
    ADD_FAILURE() << fmt::format("{} violations, from {} at PC {:04X}: {}",
                                 outcome.violations.size(), first.rule, first.pc, first.detail);
  }
  return outcome;
}

}  // namespace hzlab
