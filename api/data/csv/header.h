/* Tells a header from titles above it and from rows of data, by the words and values in them. */
#ifndef API_DATA_CSV_HEADER_H
#define API_DATA_CSV_HEADER_H

#include "api/data/csv/sample.h"

/* The index of the table's first row, header or not, in a sample that is not empty. */
int find_top(const struct sample *sample);

enum verdict { IS_DATA, MAY_BE_DATA, MAY_BE_HEADER, IS_HEADER };
enum verdict judge_top(const struct sample *sample, int top);

/* Whether a row below the header holds units, such as kg, where the next has values. */
bool holds_units(const struct sample *sample, int row);

bool holds_values(const struct sample_row *row);

#endif
