/* All the kernels, as compiled for the including file's instruction set. */
#ifndef SOLVER_KERNELS_TABLE_H
#define SOLVER_KERNELS_TABLE_H

#include "riata.h"
#include "solver/kernels/columns.h"
#include "solver/kernels/losses.h"
#include "solver/kernels/optimality.h"
#include "solver/kernels/shorts.h"
#include "solver/kernels/sketches.h"
#include "solver/kernels/squares.h"
#include "solver/kernels/stencils.h"
#include "solver/kernels/transforms.h"
#include "solver/kernels/triangles.h"

// clang-format off
#define KERNEL_TABLE(set) {                                                                        \
    .name = (set),                                                                                 \
    .dot = dot,                                                                                    \
    .sum = sum,                                                                                    \
    .axpy = axpy,                                                                                  \
    .moments = moments,                                                                            \
    .column_dot = column_dot,                                                                      \
    .column_axpy = column_axpy,                                                                    \
    .column_axpy_dot = column_axpy_dot,                                                            \
    .column_copy = column_copy,                                                                    \
    .column_copy_float = column_copy_float,                                                        \
    .panel_dot = panel_dot,                                                                        \
    .panel_axpy = panel_axpy,                                                                      \
    .panel_cross = panel_cross,                                                                    \
    .line_dot = line_dot,                                                                          \
    .sketch = sketch,                                                                              \
    .sketch_dots = sketch_dots,                                                                    \
    .byte_sums = byte_sums,                                                                        \
    .byte_axpy_dot = byte_axpy_dot,                                                                \
    .shorten = shorten,                                                                            \
    .short_cross = short_cross,                                                                    \
    .optimality = optimality,                                                                      \
    .factor = factor,                                                                              \
    .forward = forward,                                                                            \
    .backward = backward,                                                                            \
    .update = update,                                                                              \
    .square_update = square_update,                                                                \
    .square_product = square_product,                                                              \
    .correlate = correlate,                                                                        \
    .window_sums = window_sums,                                                                    \
    .patch_dot = patch_dot,                                                                        \
    .patch_axpy = patch_axpy,                                                                      \
    .fourier = fourier,                                                                            \
    .fourier_back = fourier_back,                                                                  \
    .complex_scale = complex_scale,                                                                \
    .transpose = transpose,                                                                        \
    .loss[RIATA_SQUARED] = {squared_evaluate, squared_curve},                                      \
    .loss[RIATA_L1_L2] = {l1_l2_evaluate, l1_l2_curve},                                            \
    .loss[RIATA_HUBER] = {huber_evaluate, huber_curve},                                            \
    .loss[RIATA_LOGISTIC] = {logistic_evaluate, logistic_curve},                                   \
    .loss[RIATA_POISSON] = {poisson_evaluate, poisson_curve},                                      \
}
// clang-format on

#endif
