#include "replay/trace/delta.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace hzlab {
namespace {

constexpr size_t kWindow = 32;   // the bytes by which a moved stretch is recognized
constexpr size_t kMinCopy = 12;  // a shorter copy costs about as much as it saves

size_t common_length(ByteView a, ByteView b) {
  constexpr size_t kStride = 256;
  const size_t limit = std::min(a.size(), b.size());
  size_t length = 0;
  while (length + kStride <= limit && std::memcmp(&a[length], &b[length], kStride) == 0) {
    length += kStride;
  }
  while (length < limit && a[length] == b[length]) ++length;
  return length;
}

// Where each aligned window of the base first occurs.
class WindowIndex {
 public:
  explicit WindowIndex(ByteView base) : offsets_(std::bit_ceil(base.size() / kWindow + 1)) {
    for (size_t window = base.size() / kWindow; window-- > 0;) {
      offsets_[slot(base.subspan(window * kWindow))] = static_cast<uint32_t>(window * kWindow);
    }
  }

  // Only a guess at where the base has the start of `bytes`.
  size_t find(ByteView bytes) const { return bytes.size() < kWindow ? 0 : offsets_[slot(bytes)]; }

 private:
  size_t slot(ByteView bytes) const {
    return hash_bytes(bytes.first(kWindow)) & (offsets_.size() - 1);
  }

  std::vector<uint32_t> offsets_;
};

void append(Bytes& out, ByteView bytes) { out.insert(out.end(), bytes.begin(), bytes.end()); }

void put_step(Bytes& delta, ByteView literal, size_t copy_offset, size_t copy_length) {
  put_varint(delta, literal.size());
  append(delta, literal);
  put_varint(delta, copy_offset);
  put_varint(delta, copy_length);
}

}  // namespace

Bytes make_delta(ByteView base, ByteView target) {
  const WindowIndex index(base);
  Bytes delta;
  size_t done = 0;       // the target up to here is in the delta
  size_t base_done = 0;  // where the last copy ended
  for (size_t at = 0; at < target.size();) {
    const ByteView rest = target.subspan(at);
    // Most changes leave what follows them in place.
    size_t from = std::min(base_done + (at - done), base.size());
    size_t length = common_length(base.subspan(from), rest);
    if (length < kMinCopy) {
      from = index.find(rest);
      length = common_length(base.subspan(from), rest);
    }
    if (length < kMinCopy) {
      ++at;
      continue;
    }
    for (; at > done && from > 0 && target[at - 1] == base[from - 1]; --at, --from) ++length;
    put_step(delta, target.subspan(done, at - done), from, length);
    done = at += length;
    base_done = from + length;
  }
  if (done < target.size()) put_step(delta, target.subspan(done), 0, 0);
  return delta;
}

Result<Bytes> apply_delta(ByteView base, ByteView delta, size_t max_size) {
  Bytes target;
  target.reserve(base.size());
  for (ByteReader in(delta); !in.rest().empty();) {
    const ByteView literal = in.take(in.varint());
    const uint64_t offset = in.varint();
    const uint64_t length = in.varint();
    if (in.overran() || offset > base.size() || length > base.size() - offset) {
      return fail("its differences do not fit their base");
    }
    if (target.size() + literal.size() + length > max_size) {
      return fail("its state is above the limit of {} bytes", max_size);
    }
    append(target, literal);
    append(target, base.subspan(offset, length));
  }
  return target;
}

}  // namespace hzlab
