/* Gives a request its reply, which the polling thread then sends. For whichever thread has the
 * request. Each returns REPLIED, so that a step can end with it. */
#ifndef SERVER_HTTP_REPLY_H
#define SERVER_HTTP_REPLY_H

#include "server/base/embedded.h"
#include "server/http/request.h"

/* Both take the text over and leave it empty. A status from 400 on makes `json` a problem. */
enum progress reply_bytes(struct request *request, unsigned status, const char *media_type,
                          struct text *bytes);
enum progress reply_json(struct request *request, unsigned status, struct text *json);

/* A file of the program, or 304 if the client has it already. */
enum progress reply_embedded(struct request *request, const char *media_type,
                             const struct embedded_file *file);

enum progress reply_empty(struct request *request);
enum progress reply_refusal(struct request *request, const struct refusal *refusal);
enum progress reply_job(struct request *request, unsigned status, const struct job_record *record);

void reply_write_job(const struct job_record *record,
                     struct text *json); /* as reply_job sends it */

/* `json` with `status` or, if that is 0, the refusal. Takes `json` over either way. */
void reply_either(struct request *request, unsigned status, struct text *json,
                  const struct refusal *refusal);

/* The result or the error with which a job's event lines end. Takes them over. */
enum progress reply_outcome(struct request *request, struct text *lines);

/* Adds to the reply that the request has. */
void reply_add_header(struct request *request, const char *name, const char *value);
void reply_add_location(struct request *request); /* request->id, under the request's path */

#endif
