#include "core/signal/sweep.hpp"

#include <cstring>

namespace jostle {

Sweep::Sweep(Values all, size_t width)
    : size_(all.size() / width), width_(width), data_(all.data()) {}

Sweep::Sweep(const Source& source, Part part, bool keep)
    : part_(part), size_(source.size()), width_(part == Part::time ? 1 : source.width()) {
  if (const Stream* stream = source.in_memory()) {
    data_ = (part == Part::time ? stream->time : stream->values).data();
    return;
  }
  source_ = &source;
  keeps_ = keep;
  if (keep) data_ = buffer_.emplace(size_ * width_).data();
}

void Sweep::read(Range rows, double* into) const {
  if (part_ == Part::time) return source_->read_time(rows, {into, rows.size()});
  source_->read_values(rows, {into, rows.size() * width_});
}

void Sweep::move_to(Range rows) {
  const auto arrived = [&](Range fresh) {
    ready_.last = fresh.last;
    if (checksum_) checksum_->add(std::as_bytes((*this)(fresh)));
    checkpoint();
  };
  if (keeps_) {
    while (ready_.last < rows.last) {
      const Range next{ready_.last, std::min(size_, ready_.last + block_rows)};
      if (source_) read(next, buffer_->data() + next.first * width_);
      arrived(next);
    }
    return;
  }
  const bool overlaps = rows.first >= ready_.first && rows.first < ready_.last;
  const Values overlap = overlaps ? (*this)({rows.first, ready_.last}) : Values();
  const Range fresh{overlaps ? ready_.last : rows.first,
                    std::min(size_, (rows.last + block_rows - 1) / block_rows * block_rows)};
  const size_t needed = (fresh.last - rows.first) * width_;
  const Buffer room = buffer_ && buffer_->size() >= needed ? *buffer_ : Buffer(2 * needed);
  if (overlaps) std::memmove(room.data(), overlap.data(), overlap.size_bytes());
  data_ = buffer_.emplace(room).data();
  ready_ = {rows.first, fresh.first};
  read(fresh, room.data() + overlap.size());
  arrived(fresh);
}

Values Sweep::peek(Range rows) {
  if (!source_) return {data_ + rows.first * width_, rows.size() * width_};
  if (keeps_ || (rows.first >= ready_.first && rows.last <= ready_.last)) return (*this)(rows);
  if (!peeked_ || peeked_->size() < rows.size() * width_) peeked_.emplace(rows.size() * width_);
  read(rows, peeked_->data());
  return peeked_->first(rows.size() * width_);
}

void Sweep::finish() {
  while (ready_.last < size_) move_to({ready_.last, ready_.last + 1});
  checksum_ = nullptr;
}

std::optional<SharedValues> Sweep::whole() const {
  if (!source_) return SharedValues({data_, size_ * width_}, nullptr);
  if (keeps_ && ready_.last == size_) return buffer_->shared();
  return {};
}

Sweep Sweep::again() const {
  if (const auto all = whole()) return Sweep(*all, width_);
  return Sweep(*source_, part_);
}

}  // namespace jostle
