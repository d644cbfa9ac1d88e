/* Writes the text of a job from a pattern, in which ` stands for " and these for seeded data:
 *
 *     <dense M N>    M rows of N numbers from -1 to 1, with correlated columns
 *     <sparse M N>   the same with three numbers a column, as coo
 *     <gram N N>     a symmetric positive definite matrix
 *     <band N N>     one that is tridiagonal, as coo
 *     <ones N N>     three diagonals of ones, which are indefinite, as coo
 *     <peak M N>     a kernel of rank one
 *     <reals M>, <labels M>, <counts M>    vectors: from -1 to 1, of 0 and 1, and of 1 to 4 */
#ifndef TESTS_MEMORY_BODIES_H
#define TESTS_MEMORY_BODIES_H

#include "api/text.h"

struct text body_from(const char *pattern);

#endif
