#include "emu/machine/horizon_config.h"

#include <bit>

#include "emu/boards/fpb.h"
#include "emu/boards/mds_a.h"
#include "emu/machine/config_reader.h"

namespace hzlab {
namespace {

// The card cage has twelve slots, and the processor and the disk controller take two.
constexpr size_t kMaxRamBoards = 10;
constexpr uint32_t kLastAddress = Memory::kAddresses - 1;

constexpr Choice kInterrupts[] = {
    {"none", kNoLine},   {"VI0", vi_line(0)}, {"VI1", vi_line(1)}, {"VI2", vi_line(2)},
    {"VI3", vi_line(3)}, {"VI4", vi_line(4)}, {"VI5", vi_line(5)}, {"VI6", vi_line(6)},
    {"VI7", vi_line(7)}, {"PINT", kPintLine}, {"NMI", kNmiLine},
};

SerialConfig read_serial(ConfigTable table, SerialConfig config) {
  // The 110 baud clock is the 1200 baud one divided by eleven.
  static constexpr Choice kRates[] = {
      {"9600", kClock9600},     {"4800", 2 * kClock9600}, {"2400", 4 * kClock9600},
      {"1200", 8 * kClock9600}, {"600", 16 * kClock9600}, {"300", 32 * kClock9600},
      {"150", 64 * kClock9600}, {"110", 88 * kClock9600}, {"75", 128 * kClock9600},
  };
  I8251::Wiring& usart = config.usart;
  usart.transmit_clock = table.choice("baud", usart.transmit_clock, kRates);
  usart.receive_clock = table.choice("receive_baud", usart.transmit_clock, kRates);
  usart.cts = table.flag("cts", usart.cts);
  usart.dsr = table.flag("dsr", usart.dsr);
  config.carrier = table.flag("carrier", config.carrier);
  config.interrupt = table.choice("interrupt", config.interrupt, kInterrupts);
  return config;
}

MotherboardConfig read_motherboard(ConfigTable table) {
  constexpr Cycle kBase = kShortestClockInterval;
  static constexpr Choice kIntervals[] = {
      {"none", kNever},          {"3.328ms", kBase},        {"26.624ms", 8 * kBase},
      {"53.248ms", 16 * kBase},  {"106.50ms", 32 * kBase},  {"212.99ms", 64 * kBase},
      {"425.98ms", 128 * kBase}, {"851.97ms", 256 * kBase}, {"1.7039s", 512 * kBase},
      {"3.4079s", 1024 * kBase}, {"6.8157s", 2048 * kBase}, {"13.631s", 4096 * kBase},
      {"27.263s", 8192 * kBase},
  };
  MotherboardConfig config;
  config.port_base = table.address("port_base", config.port_base, UINT8_MAX, Motherboard::kPorts);
  config.j1 = table.flag("j1", config.j1);
  config.j2 = table.flag("j2", config.j2);
  config.serial[0] = read_serial(table.table("standard_serial"), config.serial[0]);
  config.serial[1] = read_serial(table.table("second_serial"), config.serial[1]);

  ConfigTable parallel = table.table("parallel");
  config.acknowledge_delay =
      kMicrosecond * parallel.count("acknowledge_us", config.acknowledge_delay / kMicrosecond, 1,
                                    kSecond / kMicrosecond);
  config.parallel_interrupt = parallel.choice("interrupt", config.parallel_interrupt, kInterrupts);

  ConfigTable clock = table.table("clock");
  config.clock_interval = clock.choice("interval", config.clock_interval, kIntervals);
  config.clock_interrupt = clock.choice("interrupt", config.clock_interrupt, kInterrupts);
  return config;
}

// Without the keys, a board starts at its lowest address and leaves E800H-EFFFH free.
void read_address_switches(ConfigTable& table, bool revision_e, HramConfig& config) {
  constexpr uint32_t kS1Step = 0x2000;
  constexpr uint32_t kS2First = 0xE000;
  constexpr uint8_t kSwitchE = 0x80;
  constexpr uint8_t kUsualPairs = 0b1101;

  const bool reaches_top = config.kilobytes == 64 || config.first_quadrant;
  const uint32_t switches = config.kilobytes * 1024 / kS1Step;
  const uint32_t from_zero = (1U << switches) - 1;
  const uint32_t usual = config.first_quadrant ? from_zero << (8 - switches) : from_zero;
  config.s1 = table.switches("s1", usual & ~kSwitchE, 0, kS1Step);

  const bool uses_s2 = reaches_top && !(config.s1 & kSwitchE);
  if (revision_e) {
    const auto pairs = [&table](std::string_view key, uint8_t fallback) {
      const uint32_t on = table.switches(key, fallback, kS2First, 2 * Memory::kPageSize);
      uint8_t pages = 0;
      for (int pair = 0; pair < 4; ++pair) pages |= (on >> pair & 1) * 0b11 << 2 * pair;
      return pages;
    };
    const bool banked = table.has("s2_bank_on") || table.has("s2_bank_off");
    const uint8_t always = pairs("s2", uses_s2 && !banked ? kUsualPairs : 0);
    config.s2_bank_on = always | pairs("s2_bank_on", 0);
    config.s2_bank_off = always | pairs("s2_bank_off", 0);
  } else {
    config.s2_bank_on = config.s2_bank_off =
        table.switches("s2", uses_s2 ? config.s2_bank_on : 0, kS2First, Memory::kPageSize);
  }
  if (config.s1 & kSwitchE && (config.s2_bank_on | config.s2_bank_off) != 0) {
    table.refuse("s1", "must leave out 0xE000 while any switch of S2 is on");
  }
}

void refuse_pages(ConfigTable& table, const HramConfig& config, PageSet forbidden,
                  std::string_view why) {
  const PageSet wrong = (config.selected_pages(true) | config.selected_pages(false)) & forbidden;
  if (wrong == 0) return;
  const int page = std::countr_zero(wrong);
  table.refuse(config.s1 >> page / 8 & 1 ? "s1" : "s2",
               fmt::format("selects {:04X}, {}", page * Memory::kPageSize, why));
}

HramConfig read_ram_board(ConfigTable& table, const HorizonConfig& machine) {
  static constexpr Choice kBoards[] = {{"HRAM-32", 32}, {"HRAM-48", 48}, {"HRAM-64", 64}};
  static constexpr Choice kRevisions[] = {{"B", false}, {"E", true}};
  static constexpr Choice kHalves[] = {{"none", 0},
                                       {"low", HramConfig::kLowHalf},
                                       {"high", HramConfig::kHighHalf},
                                       {"both", HramConfig::kLowHalf | HramConfig::kHighHalf}};
  static constexpr Choice kOnReset[] = {{"always-on", HramConfig::OnReset::kAlwaysOn},
                                        {"on", HramConfig::OnReset::kOn},
                                        {"off", HramConfig::OnReset::kOff}};
  HramConfig config;
  config.kilobytes = table.choice("board", config.kilobytes, kBoards);
  const bool revision_e = table.choice("revision", true, kRevisions);
  config.first_quadrant = table.flag("first_quadrant", config.first_quadrant);
  if (config.first_quadrant && (!revision_e || config.kilobytes == 32)) {
    table.refuse("first_quadrant", "needs a revision E HRAM-48 or HRAM-64");
  }
  read_address_switches(table, revision_e, config);
  refuse_pages(table, config, ~config.fitted_pages(), "where this HRAM-48 has no chips");
  refuse_pages(table, config, page_of(machine.controller_base), "where the disk controller is");
  if (machine.fpb_base) refuse_pages(table, config, page_of(*machine.fpb_base), "where the FPB is");

  config.switched_halves = table.choice("switched_halves", config.switched_halves, kHalves);
  config.bank_bit = table.count("bank_bit", config.bank_bit, 1, 7);
  config.on_reset = table.choice("on_reset", config.on_reset, kOnReset);
  config.parity_bit = table.count("parity_bit", config.parity_bit, 5, 7);
  config.parity_interrupt = table.choice("parity_interrupt", config.parity_interrupt, kInterrupts);
  if (config.bank_bit == config.parity_bit) table.refuse("bank_bit", "must differ from parity_bit");
  return config;
}

RamConfig read_ram(ConfigTable& file, const HorizonConfig& machine) {
  static constexpr Choice kContents[] = {{"zeros", false}, {"noise", true}};
  RamConfig config = {.boards = {}};
  ConfigTable power_on = file.table("power_on");
  const bool noise = power_on.choice("ram", false, kContents);
  const uint64_t seed = power_on.count("seed", 0, 0, INT64_MAX);
  if (noise) config.noise_seed = seed;
  for (ConfigTable& board : file.tables("ram", 1, kMaxRamBoards)) {
    config.boards.push_back(read_ram_board(board, machine));
  }
  return config;
}

// The step times are those that DOS allows North Star's one-sided and two-sided drives.
DriveConfig read_drive(ConfigTable table, uint8_t most_sides) {
  constexpr uint8_t kOneSidedStepMs = 25;
  constexpr uint8_t kSlowestStepMs = 40;
  DriveConfig drive;
  drive.sides = table.count("sides", most_sides, 1, most_sides);
  drive.step_ms =
      table.count("step_ms", drive.sides == 1 ? kOneSidedStepMs : drive.step_ms, 0, kSlowestStepMs);
  return drive;
}

void read_controller(ConfigTable table, HorizonConfig& config) {
  static constexpr Choice kBoards[] = {{"MDS-A-D", ControllerModel::kMdsAd},
                                       {"MDS-A", ControllerModel::kMdsA}};
  // In revolutions. The MDS-A has only the first.
  static constexpr Choice kMotorTimes[] = {
      {"3.2s", 16},  {"6.4s", 32},   {"9.6s", 48},   {"12.8s", 64},  {"16.0s", 80},
      {"19.2s", 96}, {"25.6s", 128}, {"28.8s", 144}, {"32.0s", 160}, {"38.4s", 192},
  };
  config.controller_model = table.choice("board", config.controller_model, kBoards);
  const bool mds_a = config.controller_model == ControllerModel::kMdsA;
  config.controller_base =
      table.address("base", config.controller_base, kLastAddress, DiskController::kBlockSize);
  config.controller_interrupt = table.choice("interrupt", config.controller_interrupt, kInterrupts);
  uint16_t& motor = config.controller.motor_revolutions;
  motor = mds_a ? table.choice("motor_off", MdsA::kMotorRevolutions, std::span(kMotorTimes, 1))
                : table.choice("motor_off", motor, kMotorTimes);
  for (size_t i = 0; i < (mds_a ? MdsA::kDrives : DiskUnit::kDrives); ++i) {
    config.controller.drives[i] =
        read_drive(table.table(fmt::format("drive{}", i + 1)), mds_a ? 1 : Diskette::kSides);
  }
}

void read_fpb(ConfigTable table, HorizonConfig& config) {
  const bool fitted = table.flag("fitted", table.has("base"));
  const uint32_t base = table.address("base", Fpb::kStandardBase, kLastAddress, Fpb::kBlockSize);
  if (!fitted) return;
  config.fpb_base = base;
  if (page_of(base) == page_of(config.controller_base)) {
    table.refuse("base", "must be outside the disk controller's 1K block");
  }
}

}  // namespace

HorizonConfig read_horizon_config(ConfigTable& file) {
  HorizonConfig config;
  ConfigTable processor = file.table("processor");
  config.motherboard = read_motherboard(file.table("motherboard"));
  read_controller(file.table("controller"), config);
  config.auto_jump = processor.address("auto_jump", config.controller_base, kLastAddress);
  read_fpb(file.table("fpb"), config);
  config.ram = read_ram(file, config);
  return config;
}

}  // namespace hzlab
