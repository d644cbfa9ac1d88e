/* A request's body: kept as it arrives, within --max-body and --max-memory, and then unpacked. */
#ifndef SERVER_HTTP_BODY_H
#define SERVER_HTTP_BODY_H

#include "server/http/request.h"

/* For the polling thread. */
size_t body_declared_length(const struct request *request);         /* 0 if it is not declared */
bool body_expect(struct request *request, struct refusal *refusal); /* judges the headers */
bool body_keep(struct request *request, const char *bytes, size_t length, struct refusal *refusal);

/* Whether it is parsed in about a millisecond, and with no call to the store. */
bool body_is_light(const struct request *request);

/* For an errand: undoes the Content-Encoding. */
bool body_unpack(struct request *request, struct refusal *refusal);

#endif
