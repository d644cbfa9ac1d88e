/* The objects of a job that fill riata_settings. Each node may be absent. */
#ifndef API_SETTINGS_H
#define API_SETTINGS_H

#include <stdbool.h>

#include "api/document.h"
#include "api/fields.h"
#include "api/parsed_job.h"
#include "riata.h"

bool read_tolerances(const struct node *node, riata_settings *settings);
bool read_limits(const struct node *node, riata_settings *settings);
bool read_options(const struct node *node, const struct choice *method, riata_settings *settings);
bool read_select(const struct node *node, riata_settings *settings);

/* Once read_select and read_problem are done. */
bool read_folds(const struct node *select, struct job *job);

#endif
