#include "emu/chips/upd765/rotation.h"

namespace hzlab::upd765 {
namespace {

constexpr Fields kFmFields{
    .before_first_id = 73, .sync = 6, .id = 7, .before_data = 18, .gap_byte = 0xFF};
constexpr Fields kMfmFields{
    .before_first_id = 146, .sync = 12, .id = 10, .before_data = 38, .gap_byte = 0x4E};

constexpr Cycle kMinute = 60 * kSecond;

size_t data_bytes(const SoftSector& sector) {
  return sector.has_data() ? sector.data.size() : sector_bytes(sector.id.size_code);
}

}  // namespace

Fields Rotation::fields() const { return density_ == Density::kDouble ? kMfmFields : kFmFields; }

Cycle Rotation::time_of(size_t bytes) const {
  return bytes * scaled(size_, (density_ == Density::kDouble ? 16 : 32) * kMicrosecond);
}

Cycle Rotation::revolution() const { return kMinute / (size_ == DriveSize::kMini ? 300 : 360); }

size_t Rotation::sector_span(size_t data_bytes) const {
  const Fields format = fields();
  return format.sync + format.id + format.before_data + data_bytes + kCrcBytes;
}

std::optional<Rotation::Passage> Rotation::next_id(const SoftTrack& track, Cycle from) const {
  const bool same_rate = (track.rate == DataRate::k500) == (rate() == DataRate::k500);
  if (track.sectors.empty() || track.density != density_ || !same_rate) return std::nullopt;

  const Fields format = fields();
  const size_t count = track.sectors.size();
  const size_t room = revolution() / time_of(1) - format.before_first_id;
  size_t used = 0;
  for (const SoftSector& sector : track.sectors) used += sector_span(data_bytes(sector));
  const size_t spare = room - std::min(room, used);
  const size_t gap =
      track.gap == 0 ? spare / (count + 1) : std::min<size_t>(track.gap, spare / count);

  // The IDs of an overfull track are drawn together, so that each still passes once a revolution.
  const auto mark_time = [&](size_t offset) {
    return time_of(format.before_first_id + format.sync) +
           time_of(offset) * room / std::max(room, used);
  };
  const Cycle index = from - from % revolution();
  size_t offset = 0;
  for (size_t place = 0; place < count; ++place) {
    const Cycle mark = index + mark_time(offset);
    if (mark >= from) return Passage{place, mark + time_of(format.id)};
    offset += sector_span(data_bytes(track.sectors[place])) + gap;
  }
  return Passage{0, index + revolution() + mark_time(0) + time_of(format.id)};
}

}  // namespace hzlab::upd765
