// A witness is one way to choose edges among the visited vertices that connects each block of the
// partition read so far, or still could. It keeps only the components that reach the cut.
#pragma once
#include "stop.h"

// A component belongs to an open block (numbered from 1), to a closed block that is still in
// pieces, or to none: it is then a wire.
constexpr u8 FIRST_CLOSED = 32, JUST_CLOSED = 64, WIRE = 255;

struct Witness {
    u8 count = 0;
    u8 owner[SLOTS + 1];
    // The cut edges that each component can reach. No two share one.
    Slots reach[SLOTS + 1];

    void add(u8 new_owner, Slots new_reach) {
        owner[count] = new_owner;
        reach[count++] = new_reach;
    }

    // Drops what no longer matters and sorts the rest. False if the witness cannot be finished.
    bool tidy() {
        Witness kept;
        for (int i = 0; i < count; i++) {
            if (owner[i] == WIRE ? count_of(reach[i]) < 2 : is_finished(i)) continue;
            if (!reach[i]) return false;
            int at = kept.count++;
            for (; at && kept.reach[at - 1] > reach[i]; at--) {
                kept.reach[at] = kept.reach[at - 1];
                kept.owner[at] = kept.owner[at - 1];
            }
            kept.reach[at] = reach[i];
            kept.owner[at] = owner[i];
        }
        *this = kept;
        u8 closed = FIRST_CLOSED;
        for (int i = 0; i < count; i++) {
            if (!is_closed(kept.owner[i])) continue;
            int first = 0;
            while (kept.owner[first] != kept.owner[i]) first++;
            owner[i] = first == i ? closed++ : owner[first];
        }
        return true;
    }

    // Dominance: whether every way to finish `weak` also finishes this witness.
    bool beats(const Witness& weak) const {
        u32 wires_taken = 0, served = 0;
        for (int j = 0; j < weak.count; j++) {
            if (is_closed(weak.owner[j])) continue;
            int i = holder_of(weak.reach[j]);
            if (i < 0 || owner[i] != weak.owner[j]) return false;
            // Two wires may go to two blocks, which one wire cannot.
            if (owner[i] == WIRE && wires_taken >> i & 1) return false;
            (owner[i] == WIRE ? wires_taken : served) |= 1 << i;
        }
        for (int j = 0; j < weak.count; j++)
            if (is_closed(weak.owner[j])) served |= joined_along_with(weak, weak.owner[j]);
        for (int i = 0; i < count; i++)
            if (owner[i] != WIRE && !(served >> i & 1)) return false;
        return true;
    }

    static bool is_closed(u8 owner) { return owner >= FIRST_CLOSED && owner != WIRE; }

private:
    bool is_finished(int i) const {
        return is_closed(owner[i]) && std::count(owner, owner + count, owner[i]) == 1;
    }

    int holder_of(Slots slots) const {
        for (int i = 0; i < count; i++)
            if (!(slots & ~reach[i])) return i;
        return -1;
    }

    // The components of one closed block that are joined by whatever joins `block` of `weak`.
    u32 joined_along_with(const Witness& weak, u8 block) const {
        u32 found = 0;
        for (int j = 0; j < weak.count; j++) {
            if (weak.owner[j] != block) continue;
            int i = holder_of(weak.reach[j]);
            if (i < 0 || !is_closed(owner[i])) return 0;
            if (found && owner[lowest(found)] != owner[i]) return 0;
            found |= 1 << i;
        }
        for (int i = 0; found && i < count; i++)
            if (owner[i] == owner[lowest(found)] && !(found >> i & 1)) return 0;
        return found;
    }
};

// What the partition does with the piece that hangs from a vertex. The kinds go with h, f and o.
struct Act {
    enum Kind { STAYS_APART, NEEDS_VERTEX, JOINS } kind;
    // The open block that it joins, which may be a new one, and whether it is the last to.
    u8 block = 0;
    bool closes = false;

    u32 open_after(u32 open) const { return std::max<u32>(open, block) - closes; }
    u32 number() const { return kind == JOINS ? 2 * block + closes : u32(kind); }
};

// Calls `emit` with each witness after a vertex that may use the slots `back` and `ahead`.
template <class Emit>
void advance(const Witness& before, const Stop& stop, Slots back, Slots ahead, Act act, Emit emit) {
    auto give_vertex_to = [&](u8 owner, u32 wires) {
        Witness after;
        Slots joined = ahead;
        for (int i = 0; i < before.count; i++) {
            Slots left = before.reach[i] & ~stop.back;
            bool meets = owner == before.owner[i] && owner != WIRE && before.reach[i] & back;
            if (meets || wires >> i & 1) joined |= left;
            else after.add(before.owner[i], left);
        }
        if (act.kind != Act::NEEDS_VERTEX) after.add(owner, joined);
        for (int i = 0; act.closes && i < after.count; i++) {
            if (after.owner[i] == act.block) after.owner[i] = JUST_CLOSED;
            else if (after.owner[i] > act.block && after.owner[i] < FIRST_CLOSED) after.owner[i]--;
        }
        if (after.tidy()) emit(after);
    };
    if (act.kind == Act::NEEDS_VERTEX) return give_vertex_to(WIRE, 0);

    u32 wires = 0;
    for (int i = 0; i < before.count; i++)
        if (before.owner[i] == WIRE && before.reach[i] & back) wires |= 1 << i;
    for (u32 taken = wires;; taken = (taken - 1) & wires) {
        give_vertex_to(act.kind == Act::JOINS ? act.block : WIRE, taken);
        for (int i = 0; act.kind == Act::STAYS_APART && i < before.count; i++)
            if (before.owner[i] != WIRE && before.reach[i] & back)
                give_vertex_to(before.owner[i], taken);
        if (!taken) return;
    }
}
