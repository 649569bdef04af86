// How values cross between Python and the kernel: as one array of 32-bit words.
//
//   u32                    one word
//   double                 two words
//   Number, Vec<T>         a count, then the limbs or the items
//   Borrowed<T>            an address in two words, then a count
//   a struct with FIELDS   its fields, in the order listed
//
// FIELDS is the only declaration of a layout. The kernel reads and writes by it, and describes it
// to ../wire.py, which does the same on the Python side.
#pragma once
#include <cstring>
#include <string>

#include "budget.h"

#define FIELDS(...)                                \
    template <class Visitor>                       \
    void visit_fields(Visitor& visitor) {          \
        visitor.record(#__VA_ARGS__, __VA_ARGS__); \
    }

#define NO_FIELDS                         \
    template <class Visitor>              \
    void visit_fields(Visitor& visitor) { \
        visitor.record("");               \
    }

// A natural number of any size, in base 2^32 with the lowest limb first. Zero has no limbs.
struct Number {
    Vec<u32> limbs;

    bool is_zero() const { return limbs.empty(); }
};

// An array that numpy owns, and that the kernel reads or fills in place during one call.
template <class T>
struct Borrowed {
    T* first = nullptr;
    std::size_t count = 0;

    std::size_t size() const { return count; }
    T& operator[](std::size_t position) const { return first[position]; }
};

struct Reader {
    const u32* next;

    void operator()(u32& word) { word = *next++; }
    void operator()(double& real) { std::memcpy(&real, next, sizeof real), next += 2; }
    template <class T>
    void operator()(Borrowed<T>& array) {
        array = {reinterpret_cast<T*>(u64(next[1]) << 32 | next[0]), next[2]};
        next += 3;
    }
    void operator()(Number& number) { (*this)(number.limbs); }
    void operator()(Vec<u32>& words) {
        words.assign(next + 1, next + 1 + *next);
        next += 1 + words.size();
    }
    template <class Item>
    void operator()(Vec<Item>& items) {
        items.resize(*next++);
        for (Item& item : items) (*this)(item);
    }
    template <class Record>
    void operator()(Record& value) {
        value.visit_fields(*this);
    }
    template <class... Field>
    void record(const char*, Field&... fields) {
        ((*this)(fields), ...);
    }
};

struct Writer {
    Vec<u32>& out;

    void operator()(u32& word) { out.push_back(word); }
    void operator()(double& real) {
        out.resize(out.size() + 2);
        std::memcpy(&out[out.size() - 2], &real, sizeof real);
    }
    void operator()(Number& number) { (*this)(number.limbs); }
    template <class Item>
    void operator()(Vec<Item>& items) {
        out.push_back(u32(items.size()));
        for (Item& item : items) (*this)(item);
    }
    template <class Record>
    void operator()(Record& value) {
        value.visit_fields(*this);
    }
    template <class... Field>
    void record(const char*, Field&... fields) {
        ((*this)(fields), ...);
    }
};

// Writes a layout as JSON: "word", "real", "number", numpy's name for the items of a borrowed
// array, [item] or {"names": "a, b", "fields": [a, b]}.
struct Describer {
    std::string& json;

    void operator()(u32&) { json += "\"word\""; }
    void operator()(double&) { json += "\"real\""; }
    void operator()(Number&) { json += "\"number\""; }
    void operator()(Borrowed<u32>&) { json += "\"uint32\""; }
    void operator()(Borrowed<float>&) { json += "\"float32\""; }
    void operator()(Borrowed<double>&) { json += "\"float64\""; }
    template <class Item>
    void operator()(Vec<Item>&) {
        Item item{};
        json += "[", (*this)(item), json += "]";
    }
    template <class Record>
    void operator()(Record& value) {
        value.visit_fields(*this);
    }
    template <class... Field>
    void record(const char* names, Field&... fields) {
        json += "{\"names\": \"" + std::string(names) + "\", \"fields\": [";
        (((*this)(fields), json += ","), ...);
        if (json.back() == ',') json.pop_back();
        json += "]}";
    }
};
