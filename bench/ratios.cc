// Runs the suite round after round, and compares each engine with libz80ex in the same round. A
// host's speed drifts by tens of percent within a minute; the median of such ratios does not.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "emu/base/text.h"

namespace hzlab {
namespace {

constexpr uint64_t kDefaultRounds = 7;
constexpr uint64_t kMaxRounds = 1000;

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

class RatioReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context&) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      const std::string& name = run.run_name.function_name;
      if (run.error_occurred) {
        fmt::print(stderr, "{}: {}\n", name, run.error_message);
        failed_ = true;
      } else if (run.run_type == Run::RT_Iteration) {
        for (const auto& [counter, value] : run.counters) samples_[name][counter].push_back(value);
      }
    }
  }

  bool failed() const { return failed_; }

  void print_table() const {
    constexpr std::string_view kRow = "{:<20}{:>8}{:>11}{:>13}{:>17}{:>13}\n";
    fmt::print(kRow, "median of rounds", "MHz", "M instr/s", "x libz80ex", "least to most",
               "bytes/event");
    for (const auto& [name, counters] : samples_) {
      const std::vector<double> ratios = ratios_of(name);
      const auto size = counters.find("bytes_an_event");
      fmt::print(
          kRow, name, fmt::format("{:.0f}", median(counters.at("MHz"))),
          fmt::format("{:.0f}", median(counters.at("instructions")) / 1e6),
          ratios.empty() ? "" : fmt::format("{:.2f}", median(ratios)),
          ratios.empty() ? "" : fmt::format("{:.2f} to {:.2f}", ratios.front(), ratios.back()),
          size == counters.end() ? "" : fmt::format("{:.3f}", median(size->second)));
    }
  }

 private:
  // Sorted; empty for libz80ex itself, or if it was filtered out.
  std::vector<double> ratios_of(const std::string& name) const {
    const auto peer = samples_.find(name.substr(0, name.find('/')) + "/libz80ex");
    if (peer == samples_.end() || peer->first == name) return {};
    std::vector<double> ratios = samples_.at(name).at("MHz");
    for (size_t i = 0; i < ratios.size(); ++i) ratios[i] /= peer->second.at("MHz").at(i);
    std::sort(ratios.begin(), ratios.end());
    return ratios;
  }

  std::map<std::string, std::map<std::string, std::vector<double>>> samples_;
  bool failed_ = false;
};

Result<uint64_t> parse_rounds(int argc, char** argv) {
  if (argc == 1) return kDefaultRounds;
  if (argc != 3 || std::string_view(argv[1]) != "--rounds") return fail("unknown arguments");
  const uint64_t rounds = HZLAB_TRY(parse_count(argv[2], kMaxRounds));
  if (rounds == 0) return fail("--rounds must be at least 1");
  return rounds;
}

}  // namespace
}  // namespace hzlab

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  const hzlab::Result<uint64_t> rounds = hzlab::parse_rounds(argc, argv);
  if (!rounds) {
    fmt::print(stderr, "{}\nUsage: bench/run [--rounds N] [--benchmark_filter=REGEX]\n",
               rounds.error().message);
    return 2;
  }
  hzlab::RatioReporter reporter;
  for (uint64_t round = 1; round <= *rounds; ++round) {
    fmt::print(stderr, "round {} of {}\n", round, *rounds);
    if (benchmark::RunSpecifiedBenchmarks(&reporter) == 0) return 2;
    if (reporter.failed()) return 1;
  }
  reporter.print_table();
  return 0;
}
