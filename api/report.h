/* What the solver reports, as JSON. Each call appends one object, on one line. */
#ifndef API_REPORT_H
#define API_REPORT_H

#include "api/history.h"
#include "api/parsed_job.h"
#include "api/text.h"
#include "riata.h"

void report_iteration_event(struct text *out, const riata_iteration *iteration);
void report_point_event(struct text *out, const struct job *job, const riata_point *point);
void report_fold_event(struct text *out, const riata_fold *fold);
void report_result(struct text *out, const struct job *job, const riata_result *result,
                   const struct history *history);

#endif
