#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "server/http/request.h"

/* Judges a request by its first line and headers, and gives it its first step or a refusal. */
void routes_dispatch(struct request *request, const char *method, const char *path);

#endif
