/* Serves the page of web/, whose files are built into the program. */
#ifndef SERVER_HTTP_WEB_H
#define SERVER_HTTP_WEB_H

#include "server/http/request.h"

enum progress web_page(struct request *request);
enum progress web_asset(struct request *request); /* the one that request->id names */

#endif
