#include "emu/machine/factory.h"

#include "emu/base/text.h"
#include "emu/firmware/boot_prom.h"
#include "emu/firmware/sbc1_boot.h"
#include "emu/machine/config_reader.h"
#include "emu/machine/horizon.h"
#include "emu/machine/presets.h"
#include "emu/machine/slave_config.h"
#include "emu/machine/with_slaves.h"

namespace hzlab {
namespace {

constexpr char kBootSocket[] = "boot";

struct MachineFile {
  HorizonConfig config;
  std::vector<Sbc1Config> slaves;
  std::string spelled_out;
};

Result<MachineFile> read_machine_file(std::string_view text, std::string_view source) {
  static constexpr Choice kComputers[] = {{"horizon", 0}};
  ConfigTable file = HZLAB_TRY(ConfigTable::parse(text, source));
  file.choice("computer", 0, kComputers);
  HorizonConfig config = read_horizon_config(file);
  auto slaves = read_slaves(file, [&config](uint8_t port) { return config.uses_port(port); });
  std::string spelled_out = HZLAB_TRY(file.finish());
  return MachineFile{std::move(config), std::move(slaves), std::move(spelled_out)};
}

Result<Bytes> boot_prom(const Setup& setup) {
  for (const auto& [socket, bytes] : setup.firmware) {
    if (socket != kBootSocket && socket != kSlaveSocket) {
      return fail("a Horizon has no firmware socket \"{}\", only \"{}\" and \"{}\"", escape(socket),
                  kBootSocket, kSlaveSocket);
    }
  }
  if (!setup.firmware.contains(kBootSocket)) return fail("the machine has no boot PROM");
  const Bytes& prom = setup.firmware.at(kBootSocket);
  if (prom.empty() || prom.size() > DiskController::kPromSize) {
    return fail("the boot PROM has {} bytes, and the disk controller takes 1 to {}", prom.size(),
                DiskController::kPromSize);
  }
  return prom;
}

// A Master built from `arguments`, with the slaves in its bus if there are any.
template <class Master, class... Arguments>
Result<std::unique_ptr<Machine>> assemble(const Setup& setup, std::span<const Sbc1Config> slaves,
                                          const Arguments&... arguments) {
  const ByteView rom = HZLAB_TRY(slave_rom(setup, !slaves.empty()));
  if (slaves.empty()) return std::make_unique<Master>(arguments...);
  return std::make_unique<WithSlaves<Master>>(slaves, rom, arguments...);
}

}  // namespace

// The machine's boot PROM says what is wrong with a diskette that none can boot.
std::string_view default_preset(const Diskette* diskette) {
  if (diskette != nullptr && boots_in_single_density(*diskette)) return "horizon-sd";
  return presets()[0].name;
}

Result<Setup> preset_setup(std::string_view name) {
  if (const Preset* found = find_preset(name)) return machine_file_setup(found->text, found->name);
  std::string names;
  for (const Preset& preset : presets()) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", preset.name);
  }
  return fail("there is no machine \"{}\": the machines are {}", escape(name), names);
}

Result<Setup> machine_file_setup(std::string_view text, std::string_view source) {
  MachineFile file = HZLAB_TRY(read_machine_file(text, source));
  Bytes prom = own_boot_prom(file.config.controller_model, file.config.controller_base);
  Setup setup{.config = std::move(file.spelled_out), .firmware = {{kBootSocket, std::move(prom)}}};
  if (!file.slaves.empty()) {
    const ByteView rom = sbc1_boot::bytes();
    setup.firmware[kSlaveSocket].assign(rom.begin(), rom.end());
  }
  return setup;
}

Result<std::unique_ptr<Machine>> make_machine(const Setup& setup) {
  const MachineFile file = HZLAB_TRY(read_machine_file(setup.config, "machine configuration"));
  const Bytes prom = HZLAB_TRY(boot_prom(setup));
  std::unique_ptr<Machine> machine =
      HZLAB_TRY(assemble<Horizon>(setup, file.slaves, file.config, prom));
  if (setup.disks.size() > machine->drive_count()) {
    return fail("{} disks are too many for the machine's {} drives", setup.disks.size(),
                machine->drive_count());
  }
  for (size_t drive = 0; drive < setup.disks.size(); ++drive) {
    if (!setup.disks[drive]) continue;
    HZLAB_TRY(machine->apply(action::Insert{static_cast<uint8_t>(drive), *setup.disks[drive]}));
  }
  return machine;
}

}  // namespace hzlab
