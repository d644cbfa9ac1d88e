/* Saying what is wrong with the input. Each returns RIATA_ERROR_INPUT and accepts a NULL fault. */
#ifndef SOLVER_BASE_FAULT_H
#define SOLVER_BASE_FAULT_H

#include "riata.h"

riata_error fault_in_entry(riata_fault *fault, const char *field, int64_t index, int64_t column,
                           const char *format, ...) __attribute__((format(printf, 5, 6)));

#define fault_at(fault, field, index, ...) fault_in_entry(fault, field, index, -1, __VA_ARGS__)
#define fault_in(fault, field, ...) fault_in_entry(fault, field, -1, -1, __VA_ARGS__)

#endif
