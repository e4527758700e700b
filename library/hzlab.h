// hzlab's public interface is this header and those that it names. Any other may change or go.
#pragma once

// IWYU pragma: begin_exports
#include "emu/base/result.h"
#include "emu/machine/factory.h"
#include "emu/machine/input.h"
#include "emu/machine/machine.h"
#include "host/image_file.h"
#include "host/machine_file.h"
#include "replay/divergence.h"
#include "replay/replayer.h"
#include "replay/script/runner.h"
#include "replay/script/script.h"
#include "replay/session.h"
// IWYU pragma: end_exports
