// Tables that tell which states at a cut are equivalent in one particular tangle.
//
// Take any way in which a partition can go on after the cut. Some of the cut's witnesses survive
// it. Such a set of witnesses is a *column*, unless it is a union of others. A witness's *row*
// marks the columns that hold it. If the rows of two states have the same union, the states survive
// the same continuations: they have the same *future*, and can be merged.
#pragma once
#include "../tables.h"

inline int lowest_of(u64 bits) { return __builtin_ctzll(bits); }

// Sets of numbers below some size, as bits.
class BitSets {
public:
    explicit BitSets(std::size_t size = 0, std::size_t count = 0)
        : length((size + 63) / 64), count(count), bits(count * length) {}

    std::size_t length, count;

    u64* operator[](std::size_t set) { return bits.data() + set * length; }
    const u64* operator[](std::size_t set) const { return bits.data() + set * length; }
    void put(std::size_t set, std::size_t member) {
        (*this)[set][member / 64] |= u64(1) << member % 64;
    }
    void append(const u64* set) { bits.insert(bits.end(), set, set + length), count++; }

    template <class Visit>
    void for_members(const u64* set, Visit visit) const {
        for (std::size_t word = 0; word < length; word++)
            for (u64 rest = set[word]; rest; rest &= rest - 1)
                visit(u32(64 * word + lowest_of(rest)));
    }
    void add_to(u64* sum, std::size_t set) const {
        const u64* from = (*this)[set];
        for (std::size_t word = 0; word < length; word++) sum[word] |= from[word];
    }
    // The members of a set that are not in `others`.
    u32 count_beyond(std::size_t set, const u64* others) const {
        u32 found = 0;
        for (std::size_t word = 0; word < length; word++)
            found += __builtin_popcountll((*this)[set][word] & ~others[word]);
        return found;
    }
    bool is_within(std::size_t set, const u64* other) const {
        const u64* own = (*this)[set];
        for (std::size_t word = 0; word < length; word++)
            if (own[word] & ~other[word]) return false;
        return true;
    }

private:
    Vec<u64> bits;
};

// The rows of `size` witnesses, given sets of them among which are all the columns.
inline BitSets rows_for(const BitSets& sets, u32 size) {
    Vec<u64> covered(sets.length), by_size;
    Vec<u32> uses(size);
    for (u32 set = 0; set < sets.count; set++)
        by_size.push_back(u64(sets.count_beyond(set, covered.data())) << 32 | set);
    std::sort(by_size.begin(), by_size.end());
    // A column is filed under one of its members, as it can only lie within a set that has it.
    Vec<Vec<u32>> filed(size);
    BitSets columns(size);
    for (u64 entry : by_size) {
        const u64* set = sets[u32(entry)];
        std::fill(covered.begin(), covered.end(), 0);
        u64 steps = sets.length;
        sets.for_members(set, [&](u32 member) {
            for (u32 column : filed[member])
                if (columns.is_within(column, set))
                    columns.add_to(covered.data(), column), steps += sets.length / 4;
            steps += 1 + filed[member].size();
        });
        current_budget->spend(1 + steps / 8);
        if (sets.is_within(u32(entry), covered.data())) continue;
        u32 rarest = NONE;
        sets.for_members(set, [&](u32 member) {
            uses[member]++;
            if (rarest == NONE || uses[member] < uses[rarest]) rarest = member;
        });
        filed[rarest].push_back(u32(columns.count));
        columns.append(set);
    }
    BitSets rows(columns.count, size);
    for (u32 column = 0; column < columns.count; column++)
        columns.for_members(columns[column], [&](u32 member) { rows.put(member, column); });
    return rows;
}

struct Futures {
    // By the number of open blocks, which all the witnesses of a state share.
    Vec<BitSets> rows;
    // For each witness, its place among those with as many open blocks.
    Vec<u32> place;
};
