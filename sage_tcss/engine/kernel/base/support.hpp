// The plain records and containers of the kernel, and the way from C++ errors to LimitError.
// The algorithms are in the Cython files; terms.pxd declares all of this to them.
#pragma once

#include <Python.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <exception>
#include <new>
#include <stdexcept>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace tcss {

// A term of a vector: coefficient * monomial, in the entry numbered `place`.
struct Term {
    int64_t monomial;
    int32_t place, coefficient;

    bool operator<(const Term& other) const {
        return place != other.place ? place < other.place : monomial < other.monomial;
    }
};

// The step v[target] += coefficient * monomial * v[source]. Large maps hold tens of millions.
#pragma pack(push, 2)
struct Step {
    int64_t monomial;
    int32_t target, source;
    int16_t coefficient;
};
#pragma pack(pop)

// A vector that is being added to. Its first `settled` terms are sorted, distinct and nonzero.
struct Line {
    std::vector<Term> terms;
    int64_t settled = 0;
};

// A matrix. Column j is terms[starts[j]] up to terms[starts[j + 1]], which are settled.
struct Columns {
    int64_t height = 0;
    std::vector<int64_t> starts{0};
    std::vector<Term> terms;
};

// A hash table from two integers to one. A new key starts with the value 0.
class PairTable {
  public:
    int64_t* find_or_add(int64_t first, int64_t second) {
        if (2 * (count + 1) > static_cast<int64_t>(slots.size())) grow();
        Slot& slot = probe(first, second);
        if (slot.era != era) {
            slot = {first, second, 0, era};
            ++count;
        }
        return &slot.value;
    }
    int64_t size() const { return count; }
    void clear() { ++era, count = 0; }

  private:
    struct Slot {
        int64_t first, second, value, era;
    };
    std::vector<Slot> slots;
    int64_t count = 0, era = 1;

    Slot& probe(int64_t first, int64_t second) {
        uint64_t hash = (uint64_t(first) * 0x9E3779B97F4A7C15u) ^ uint64_t(second);
        hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93u;
        for (size_t n = hash ^ (hash >> 32);; ++n) {
            Slot& slot = slots[n & (slots.size() - 1)];
            if (slot.era != era || (slot.first == first && slot.second == second)) return slot;
        }
    }
    void grow() {
        std::vector<Slot> old(std::max<size_t>(64, 2 * slots.size()));
        old.swap(slots);
        for (const Slot& slot : old)
            if (slot.era == era) probe(slot.first, slot.second) = slot;
    }
};

// Count this thread's work, and tell when it is time to look up from it: about every 30 ms.
static inline bool pause_is_due(int64_t work) {
    using Clock = std::chrono::steady_clock;
    static thread_local int64_t done = 0;
    static thread_local Clock::time_point last;
    if ((done += work + 8) < (1 << 18)) return false;
    done = 0;
    // This makes the C++ runtime allocate what it needs to throw, before memory can run out.
    if (std::uncaught_exceptions()) return false;
    Clock::time_point now = Clock::now();
    if (now - last < std::chrono::milliseconds(30)) return false;
    last = now;
    return true;
}

// Free some lists. After very many, glibc would keep their memory, out of reach of other threads.
template <class List>
void release(std::vector<List>* lists) {
    const bool are_many = lists->size() > 100000;
    std::vector<List>().swap(*lists);
#ifdef __GLIBC__
    if (are_many) malloc_trim(0);
#endif
}

static inline void raise_limit_error(const char* message) {
    PyObject* module = PyImport_ImportModule("sage_tcss._errors");
    PyObject* type = module ? PyObject_GetAttrString(module, "LimitError") : nullptr;
    if (type) PyErr_SetString(type, message);
    Py_XDECREF(type);
    Py_XDECREF(module);
}

static inline void raise_out_of_memory() {
    raise_limit_error("the computation ran out of memory; use a smaller lattice or more memory");
}

static inline void translate_exception() {
    try {
        throw;
    } catch (const std::bad_alloc&) {
        raise_out_of_memory();
    } catch (const std::length_error&) {
        raise_out_of_memory();
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    }
}

}  // namespace tcss

// Cython calls this for every `except +`, those of its own libcpp included.
#define __Pyx_CppExn2PyErr tcss::translate_exception
