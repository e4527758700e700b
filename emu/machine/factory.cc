#include "emu/machine/factory.h"

#include "emu/base/text.h"
#include "emu/firmware/boot_prom.h"
#include "emu/machine/config_reader.h"
#include "emu/machine/horizon.h"
#include "emu/machine/presets.h"

namespace hzlab {
namespace {

constexpr char kBootSocket[] = "boot";

struct MachineFile {
  HorizonConfig config;
  std::string spelled_out;
};

Result<MachineFile> read_machine_file(std::string_view text, std::string_view source) {
  static constexpr Choice kComputers[] = {{"horizon", 0}};
  ConfigTable file = HZLAB_TRY(ConfigTable::parse(text, source));
  file.choice("computer", 0, kComputers);
  HorizonConfig config = read_horizon_config(file);
  std::string spelled_out = HZLAB_TRY(file.finish());
  return MachineFile{std::move(config), std::move(spelled_out)};
}

Result<Bytes> boot_prom(const Setup& setup) {
  for (const auto& [socket, bytes] : setup.firmware) {
    if (socket != kBootSocket) {
      return fail("a Horizon has no firmware socket \"{}\", only \"{}\"", escape(socket),
                  kBootSocket);
    }
  }
  if (setup.firmware.empty()) return fail("the machine has no boot PROM");
  const Bytes& prom = setup.firmware.at(kBootSocket);
  if (prom.empty() || prom.size() > DiskController::kPromSize) {
    return fail("the boot PROM has {} bytes, and the disk controller takes 1 to {}", prom.size(),
                DiskController::kPromSize);
  }
  return prom;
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
  return Setup{.config = std::move(file.spelled_out), .firmware = {{kBootSocket, std::move(prom)}}};
}

Result<std::unique_ptr<Machine>> make_machine(const Setup& setup) {
  const MachineFile file = HZLAB_TRY(read_machine_file(setup.config, "machine configuration"));
  const Bytes prom = HZLAB_TRY(boot_prom(setup));
  std::unique_ptr<Machine> machine = std::make_unique<Horizon>(file.config, prom);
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
