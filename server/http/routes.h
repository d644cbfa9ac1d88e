#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "server/http/request.h"

/* GET brings HEAD with it. */
struct route {
    const char *method;
    const char *path; /* may hold one {id} */
    request_step *step;
    unsigned takes; /* a set of `enum takes` */
    bool open;      /* needs no token */
    bool probe;     /* needs no token, and is served past --max-connections */
};

/* Judges a request by its first line and headers, and gives it its first step or a reply. */
void routes_dispatch(struct request *request);

#endif
