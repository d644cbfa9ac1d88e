#include "solver/matrices/matrix.h"

#include <stdlib.h>

riata_matrix *matrix_new(const riata_matrix *description)
{
    riata_matrix *matrix = malloc(sizeof *matrix);
    if (matrix)
        *matrix = *description;
    return matrix;
}

void riata_matrix_free(riata_matrix *matrix)
{
    free(matrix);
}
