/* What the files of this folder share. */
#ifndef SERVER_STORE_INSIDE_H
#define SERVER_STORE_INSIDE_H

#include "server/store/claims.h"
#include "server/store/ids.h"

struct store {
    struct database *db;
    char *url;                /* NULL for SQLite */
    struct news *news;        /* NULL unless it is shared and listens */
    int64_t holder;           /* this opening's random mark on the rows that it holds */
    int64_t lease, retention; /* milliseconds */

    /* For store_patrol's thread: clock_seconds of the last patrol, and of the first in this run
     * of patrols that all reached the database. */
    double last_contact, first_contact;
};

/* Ends a transaction that needed the job `id`. */
bool end_for_job(struct transaction *t, bool found, const char *id, struct refusal *refusal);

/* The first columns of a query for read_record. */
#define RECORD_COLUMNS "number, id, state, created, started, ended, last_event"
enum { AFTER_RECORD = 7 };

/* Each gives the job's number; the second gives 0 if the owner has no such job. */
int64_t read_record(struct transaction *t, struct job_record *record);
int64_t select_job(struct transaction *t, const char *owner, const char *id,
                   struct job_record *record);

/* Lines that the store has already are left as they are. */
void insert_events(struct transaction *t, int64_t job, const struct text *lines);

/* A list asks for one row more than its page holds, to learn whether another page follows. */
#define PAGE_VALUES(page)                                                                          \
    integer_value((page)->cursor ? (page)->cursor : INT64_MAX),                                    \
        integer_value((int64_t)(page)->limit + 1)

/* Whether the current row, whose first column is its number, belongs on the page. If so, it is
 * counted. `row` says whether there is one. */
bool page_takes(struct page *page, struct transaction *t, bool row);

#endif
