#include "bench/workloads/cpm_program.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>

#include "bench/workloads/bdos.h"

namespace hzlab {
namespace {

constexpr uint16_t kProgramOrigin = 0x0100;

constexpr size_t kRecordSize = 128;
constexpr size_t kTracks = 77;
constexpr size_t kReservedTracks = 2;
constexpr std::array<uint8_t, 26> kSkew = {0, 6, 12, 18, 24, 4, 10, 16, 22, 2, 8, 14, 20,
                                           1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9, 15, 21};
constexpr size_t kRecordsPerBlock = 8;
constexpr size_t kDirectoryRecords = 2 * kRecordsPerBlock;

// A directory entry.
constexpr size_t kEntrySize = 32;
constexpr size_t kNameAt = 1;
constexpr size_t kTypeAt = 9;
constexpr size_t kExtentAt = 12;
constexpr size_t kRecordCountAt = 15;
constexpr size_t kBlocksAt = 16;
constexpr size_t kMaxRecords = (kEntrySize - kBlocksAt) * kRecordsPerBlock;
constexpr uint8_t kAttributeBit = 0x80;

Result<ByteView> record(ByteView image, size_t number) {
  const size_t track = kReservedTracks + number / kSkew.size();
  if (track >= kTracks) return fail("the CP/M directory points past the end of the disk");
  return image.subspan((track * kSkew.size() + kSkew[number % kSkew.size()]) * kRecordSize,
                       kRecordSize);
}

std::string name_of(ByteView entry) {
  std::string name;
  for (size_t i = kNameAt; i < kExtentAt; ++i) {
    if (i == kTypeAt) name += '.';
    const auto character = static_cast<char>(entry[i] & ~kAttributeBit);
    if (character != ' ') name += character;
  }
  return name;
}

}  // namespace

Result<Bytes> extract_cpm_file(ByteView image, std::string_view name) {
  if (image.size() < kTracks * kSkew.size() * kRecordSize) {
    return fail("{} bytes are too few for an 8-inch CP/M disk", image.size());
  }
  std::map<uint8_t, ByteView> extents;
  for (size_t number = 0; number < kDirectoryRecords; ++number) {
    const ByteView entries = HZLAB_TRY(record(image, number));
    for (size_t at = 0; at < kRecordSize; at += kEntrySize) {
      const ByteView entry = entries.subspan(at, kEntrySize);
      if (entry[0] == 0 && name_of(entry) == name) extents[entry[kExtentAt]] = entry;
    }
  }
  if (extents.empty()) return fail("the CP/M disk has no {}", name);

  Bytes file;
  for (const auto& [number, entry] : extents) {
    for (size_t i = 0; i < std::min<size_t>(entry[kRecordCountAt], kMaxRecords); ++i) {
      const size_t block = entry[kBlocksAt + i / kRecordsPerBlock];
      const ByteView data =
          HZLAB_TRY(record(image, block * kRecordsPerBlock + i % kRecordsPerBlock));
      file.insert(file.end(), data.begin(), data.end());
    }
  }
  return file;
}

std::vector<Action> start_cpm_program(Bytes program) {
  const ByteView stand_in = bdos::bytes();
  return {action::Poke{kProgramOrigin, std::move(program)},
          action::Poke{bdos::kStart, Bytes(stand_in.begin(), stand_in.end())},
          action::Jump{bdos::kStart}};
}

}  // namespace hzlab
