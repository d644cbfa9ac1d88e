/* A file that comes as multipart/form-data, from a browser's form or `curl -F`. */
#ifndef SERVER_HTTP_FORM_H
#define SERVER_HTTP_FORM_H

#include "server/http/request.h"

/* For an errand. If the body is a form, cuts it down to its one file, and takes its other fields
 * as options for reading that. */
bool form_take_file(struct request *request, struct refusal *refusal);

#endif
