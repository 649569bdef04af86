// A turn is a vertex with two of its edges. A placement blocks the turns between the arcs into each
// hybrid, since no tree of it holds two such arcs.
#pragma once
#include "../tables.h"

// Sets of turns as bits, all of one length and laid end to end.
class TurnSets {
public:
    explicit TurnSets(u32 length, std::size_t count = 0) : length(length), bits(length * count) {}

    std::size_t size() const { return bits.size() / length; }
    u64* operator[](std::size_t set) { return &bits[set * length]; }
    void append(const u64* set) { bits.insert(bits.end(), set, set + length); }

private:
    u32 length;
    Vec<u64> bits;
};

inline bool holds(const u64* set, u32 turn) { return set[turn / 64] >> turn % 64 & 1; }
inline void insert(u64* set, u32 turn) { set[turn / 64] |= u64(1) << turn % 64; }
inline void remove(u64* set, u32 turn) { set[turn / 64] &= ~(u64(1) << turn % 64); }

// A tangle whose vertices are numbered by layer, so that turns are numbered in layer order too.
class Turns {
public:
    // An edge in one direction: its ends, and its position among the edges of its head.
    struct Dart {
        u32 tail, head, arrival;
    };

    Vec<Dart> darts;
    // For each vertex and one more: its first dart, and its first turn.
    Vec<u32> first_dart{0}, first_turn{0}, vertex_of_turn;
    // The words in a set of turns.
    u32 length;

    // `neighbours` has a list for each vertex, in the order that masks of its edges count in.
    explicit Turns(const Vec<Words>& neighbours) {
        for (u32 vertex = 0; vertex < neighbours.size(); vertex++) {
            for (u32 head : neighbours[vertex]) {
                const Words& back = neighbours[head];
                u32 arrival = u32(std::find(back.begin(), back.end(), vertex) - back.begin());
                darts.push_back({vertex, head, arrival});
            }
            u32 degree = u32(neighbours[vertex].size());
            vertex_of_turn.resize(vertex_of_turn.size() + degree * (degree - 1) / 2, vertex);
            first_dart.push_back(u32(darts.size()));
            first_turn.push_back(u32(vertex_of_turn.size()));
        }
        length = (first_turn.back() + 63) / 64;
    }

    u32 vertices() const { return u32(first_dart.size()) - 1; }

    u32 at(u32 vertex, u32 edge, u32 other) const {
        u32 high = std::max(edge, other);
        return first_turn[vertex] + high * (high - 1) / 2 + std::min(edge, other);
    }

    // The turn from one dart into the next, or NONE if that leads straight back.
    u32 between(u32 dart, u32 next) const {
        auto [tail, vertex, arrival] = darts[dart];
        return darts[next].head == tail ? NONE : at(vertex, arrival, next - first_dart[vertex]);
    }

    // `inward` has a bit for each arc into a hybrid.
    template <class Visit>
    void each_blocked(u32 vertex, u32 inward, Visit visit) const {
        for (u32 edges = inward; edges; edges &= edges - 1)
            for (u32 others = edges & (edges - 1); others; others &= others - 1)
                visit(at(vertex, __builtin_ctz(edges), __builtin_ctz(others)));
    }
};
