// Hash tables. What they return never depends on an address, so every run is the same.
#pragma once
#include <algorithm>
#include <cstring>

#include "budget.h"

inline u64 mixed(u64 value) {
    value = (value ^ value >> 32) * 0x9E3779B97F4A7C15;
    value = (value ^ value >> 29) * 0xD6E8FEB86659FD93;
    return value ^ value >> 32;
}

// A view of some words. It lasts until their owner next grows.
struct Words {
    const u32* first;
    std::size_t count;

    Words(const u32* first, std::size_t count) : first(first), count(count) {}
    Words(const Vec<u32>& words) : first(words.data()), count(words.size()) {}
    const u32* begin() const { return first; }
    const u32* end() const { return first + count; }
    std::size_t size() const { return count; }
    u32 operator[](std::size_t position) const { return first[position]; }
};

inline void sort_distinct(Vec<u32>& words) {
    std::sort(words.begin(), words.end());
    words.erase(std::unique(words.begin(), words.end()), words.end());
}

// Numbers sequences of words from 0, in the order that they are first met.
class Numbering {
public:
    u32 size() const { return u32(starts.size()) - 1; }
    Words operator[](u32 number) const {
        return {words.data() + starts[number], starts[number + 1] - starts[number]};
    }

    u32 find(Words sought) const { return u32(cells[cell_for(sought, hash_of(sought))]) - 1; }

    u32 number(Words sought) {
        u32 hash = hash_of(sought);
        std::size_t cell = cell_for(sought, hash);
        if (cells[cell]) return u32(cells[cell]) - 1;
        words.insert(words.end(), sought.begin(), sought.end());
        starts.push_back(u32(words.size()));
        cells[cell] = u64(hash) << 32 | size();
        if (10 * std::size_t(size()) > 7 * cells.size()) grow();
        return size() - 1;
    }

private:
    Vec<u32> words, starts{0};
    // The hash, then the number plus 1; 0 where empty.
    Vec<u64> cells = Vec<u64>(8);

    static u32 hash_of(Words sought) {
        u64 hash = sought.size();
        for (u32 word : sought) hash = (hash << 23 | hash >> 41) * 0x9E3779B97F4A7C15 + word;
        return u32(mixed(hash));
    }

    std::size_t cell_for(Words sought, u32 hash) const {
        for (std::size_t mask = cells.size() - 1, cell = hash & mask;; cell = (cell + 1) & mask) {
            if (!cells[cell]) return cell;
            if (cells[cell] >> 32 != hash) continue;
            Words held = (*this)[u32(cells[cell]) - 1];
            if (std::equal(held.begin(), held.end(), sought.begin(), sought.end())) return cell;
        }
    }

    void grow() {
        Vec<u64> larger(2 * cells.size());
        for (u64 entry : cells) {
            if (!entry) continue;
            std::size_t mask = larger.size() - 1, cell = entry >> 32 & mask;
            while (larger[cell]) cell = (cell + 1) & mask;
            larger[cell] = entry;
        }
        cells.swap(larger);
    }
};

// A map from any word but NONE to a fixed number of values, which lie beside their key.
template <class Value>
class Map {
public:
    explicit Map(u32 values) : stride(1 + values * WORDS), cells(2 * stride, NONE) {}

    class Found {
    public:
        explicit Found(const u32* words) : words(words) {}
        explicit operator bool() const { return words; }
        Value operator[](u32 position) const {
            Value value;
            std::memcpy(static_cast<void*>(&value), words + position * WORDS, sizeof value);
            return value;
        }

    private:
        const u32* words;
    };

    Found find(u32 key) const {
        const u32* cell = &cells[start_for(key)];
        return Found(*cell == key ? cell + 1 : nullptr);
    }

    void prefetch(u32 key) const { __builtin_prefetch(&cells[home_of(key) * stride]); }

    void add(u32 key, const Value* values) {
        if (4 * ++count > 3 * size) {
            size += size / 2 + 1;
            Vec<u32> smaller(size * stride, NONE);
            smaller.swap(cells);
            for (std::size_t start = 0; start < smaller.size(); start += stride)
                if (smaller[start] != NONE)
                    std::copy_n(&smaller[start], stride, &cells[start_for(smaller[start])]);
        }
        u32* cell = &cells[start_for(key)];
        *cell = key;
        std::memcpy(cell + 1, values, 4 * (stride - 1));
    }

private:
    static constexpr std::size_t WORDS = sizeof(Value) / 4;
    std::size_t stride, size = 2, count = 0;
    Vec<u32> cells;

    std::size_t home_of(u32 key) const { return u32(key * 0x9E3779B1) * u64(size) >> 32; }

    std::size_t start_for(u32 key) const {
        std::size_t start = home_of(key) * stride;
        while (cells[start] != key && cells[start] != NONE)
            if ((start += stride) == cells.size()) start = 0;
        return start;
    }
};
