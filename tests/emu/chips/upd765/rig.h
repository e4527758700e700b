// A uPD765 with a well-behaved processor and DMA controller.
#pragma once

#include "emu/chips/upd765/upd765.h"
#include "emu/media/geometry.h"
#include "tests/support/results.h"

namespace hzlab::upd765 {

inline constexpr size_t kNoTc = SIZE_MAX;

// Every byte of a sector is its number on the diskette, from 1.
inline Diskette numbered_disk(Geometry geometry = kIbm3740) {
  geometry.cylinders = 3;
  Bytes content(geometry.bytes());
  for (size_t i = 0; i < content.size(); ++i) content[i] = i / sector_bytes(geometry.size_code) + 1;
  return regular_diskette(geometry, content);
}

inline Diskette disk_with(SoftTrack track) {
  Diskette diskette;
  track.rate = DataRate::k500;
  diskette.set_soft_track(0, 0, std::move(track));
  return diskette;
}

inline SoftSector plain_sector(uint8_t record, uint8_t fill) {
  return {.id = {0, 0, record, 0}, .data = Bytes(128, fill)};
}

// On cylinder 0 side 0 of drive 0, with 128-byte sectors.
inline Bytes sector_command(int first_byte, uint8_t record, uint8_t eot = 26, uint8_t last = 128) {
  return {static_cast<uint8_t>(first_byte), 0, 0, 0, record, 0, eot, 7, last};
}

struct Rig {
  explicit Rig(Diskette diskette = numbered_disk()) {
    must(fdc.insert(0, std::move(diskette), now));
    send({kSpecify, 0xDF, 0x02});  // steps of 3 ms, head load in 2 ms
    wait(2 * kMillisecond);
    sense();
  }

  void wait(Cycle time) { fdc.catch_up(now += time); }
  void wait_for_deadline() {
    if (fdc.deadline() == kNever) throw std::runtime_error("the 765 would wait for ever");
    fdc.catch_up(now = std::max(now, fdc.deadline()));
  }
  void wait_for_interrupt() {
    while (!fdc.interrupt()) wait_for_deadline();
  }
  uint8_t status() { return fdc.read_status(now).data; }
  uint8_t status_when_ready() {
    while (!(status() & kRqm)) {
      now = fdc.read_status(now).stable_until;
      if (now == kNever) throw std::runtime_error("RQM would never come");
    }
    return status();
  }

  void send(const Bytes& command) {
    for (const uint8_t byte : command) {
      status_when_ready();
      fdc.write_data(byte, now);
    }
  }
  Bytes result() {
    Bytes bytes;
    while (status_when_ready() & kDio) bytes.push_back(fdc.read_data(now));
    return bytes;
  }
  Bytes ask(const Bytes& command) {
    send(command);
    return result();
  }
  Bytes sense() { return ask({kSenseInterruptStatus}); }
  Bytes seek(const Bytes& command) {
    send(command);
    wait_for_interrupt();
    return sense();
  }

  // Serves each request `delay` after it is made, and gives TC with byte number `count`. What is
  // read is left in `data`; `supply` is written, over and over.
  Bytes run(const Bytes& command, size_t count, const Bytes& supply = {}, Cycle delay = 0) {
    send(command);
    data.clear();
    times.clear();
    while (!fdc.interrupt()) {
      wait_for_deadline();
      if (!fdc.dma_request()) continue;
      times.push_back(now);
      wait(delay);
      if (supply.empty()) {
        data.push_back(fdc.dma_read(now));
      } else {
        fdc.dma_write(supply[(times.size() - 1) % supply.size()], now);
      }
      if (times.size() == count) fdc.terminal_count(now);
    }
    return result();
  }

  const SoftTrack& track() const { return fdc.diskette(0)->soft_track(0, 0); }
  std::string rules() const {
    std::string names;
    for (const Violation& violation : journal.violations) names += violation.rule + " ";
    return names;
  }

  Journal journal;
  Upd765 fdc{{{{2, 80}, {2, 80}, {2, 80}, {1, 80}}}, journal};
  Cycle now = 0;
  Bytes data;
  std::vector<Cycle> times;  // of the requests
};

inline Bytes status_of(const Bytes& result) { return {result.at(0), result.at(1), result.at(2)}; }

}  // namespace hzlab::upd765
