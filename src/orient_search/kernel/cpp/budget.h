// Memory that is counted against a budget, and work that can be stopped.
#pragma once
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

constexpr u32 NONE = ~u32(0);

struct Stopped {};
struct OverBudget {};

struct Budget {
    static constexpr u64 WORK_PER_QUESTION = 1 << 17;
    // Strategy is chosen by the `whole` budget, so that it is the same for any number of workers.
    // Allocation stops at this worker's `share` of it.
    u64 whole = 0, share = 0, used = 0;
    // Asked every few milliseconds. It answers 1 to go on.
    int (*may_go_on)() = nullptr;
    u64 work = 0, next_question = 0;

    void start(u64 whole_bytes, u64 share_bytes, int (*question)()) {
        whole = whole_bytes, share = share_bytes, may_go_on = question;
        work = 0, next_question = WORK_PER_QUESTION;
    }

    // Long loops report their steps here, so that Python can stop them.
    void spend(u64 steps) {
        work += steps;
        if (work < next_question) return;
        next_question = work + WORK_PER_QUESTION;
        if (may_go_on() != 1) throw Stopped{};
    }
};

// The budget of the call that this thread is in.
inline thread_local Budget* current_budget = nullptr;

// An allocator that charges the budget. All of the kernel's tables are `Vec`s, which use it.
template <class T>
struct Counted {
    using value_type = T;
    Budget* budget = current_budget;

    Counted() = default;
    template <class Other>
    Counted(const Counted<Other>& other) : budget(other.budget) {}

    T* allocate(std::size_t count) {
        std::size_t bytes = count * sizeof(T);
        if (budget->used + bytes > budget->share) throw OverBudget{};
        T* memory = static_cast<T*>(::operator new(bytes));
        budget->used += bytes;
        return memory;
    }
    void deallocate(T* memory, std::size_t count) {
        budget->used -= count * sizeof(T);
        ::operator delete(memory);
    }
    bool operator==(const Counted& other) const { return budget == other.budget; }
    bool operator!=(const Counted& other) const { return budget != other.budget; }
};

template <class T>
using Vec = std::vector<T, Counted<T>>;
