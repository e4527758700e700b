#include "bench/workloads/basic.h"

#include "bench/workloads/silent_bdos.h"
#include "emu/machine/factory.h"
#include "replay/script/runner.h"

namespace hzlab {
namespace {

// Above BASIC's memory. The program calls the HALT once to be caught and once when it is done.
constexpr uint16_t kHaltAt = 0xD000;
constexpr uint16_t kResumeAt = kHaltAt + 1;
constexpr uint8_t kLdHl = 0x21;
constexpr uint8_t kLdSp = 0x31;
constexpr uint8_t kRet = 0xC9;

constexpr std::string_view kSession = R"script(
  expect "+"
  send "GO BASIC\r"
  expect "READY"
  poke {0:X} 76
  send "10 DIM A(50),A$(20)\r20 X=CALL({0})\r30 FOR I=1 TO 600\r"
  send "40 X=I*3.7/(I+2)+SQRT(I)\r50 A(I-INT(I/50)*50)=X\r60 IF X>5 THEN GOSUB 200\r70 NEXT I\r"
  send "80 FOR I=1 TO LEN(A$)\r90 FILL {1}+I-1,ASC(A$(I,I))\r100 NEXT I\r110 X=CALL({0})\r"
  send "200 S=S+A(7)\r210 A$=STR$(S)\r220 RETURN\r"
  send "RUN\r"
  wait 1s
)script";

}  // namespace

Result<Workload> basic_workload(const Diskette& dos) {
  Setup setup = HZLAB_TRY(preset_setup("horizon"));
  setup.disks = {dos};
  const auto machine = HZLAB_TRY(make_machine(setup));
  const Script script =
      HZLAB_TRY(parse_script(fmt::format(kSession, kHaltAt, unsigned{silent_bdos::kConsole})));
  HZLAB_TRY(run_script(*machine, script));
  const Registers& caught = machine->main_processor().registers();
  if (!caught.halted) return fail("BASIC did not start the program");

  Workload workload{.start = kResumeAt};
  for (uint16_t address = 0; address < kResumeAt; ++address) {
    workload.memory.push_back(machine->peek(address));
  }
  // HL is the value of the call.
  workload.memory.insert(workload.memory.end(),
                         {kLdSp, static_cast<uint8_t>(caught.sp),
                          static_cast<uint8_t>(caught.sp >> 8), kLdHl, 0, 0, kRet});
  return workload;
}

}  // namespace hzlab
