/* The first rows of a file, from which its delimiter and its header are told. */
#ifndef API_DATA_CSV_SAMPLE_H
#define API_DATA_CSV_SAMPLE_H

#include "api/data/csv/scanner.h"

enum { SAMPLE_ROWS = 200 };

struct sample_row {
    struct scanner start;
    int64_t cells;  /* 0 if a quote is left open */
    int64_t filled; /* those that are not empty */
    int64_t extent; /* those up to the last that is filled */
    bool follows_gap;
};

struct sample {
    struct sample_row rows[SAMPLE_ROWS];
    int count;
};

/* Moves the scanner past the row at which it stands. */
struct sample_row sample_row(struct scanner *scanner);

void sample_take(struct sample *sample, struct scanner from);

/* The delimiter that cuts the rows ahead most evenly, or ONE_COLUMN. */
char find_delimiter(struct scanner from);

#endif
