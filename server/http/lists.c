#include "server/http/lists.h"

#include <stdlib.h>

#include "api/members.h"
#include "server/http/reply.h"

/* The cursor is a string, so that its form may change. */
static void end_page(struct request *request, bool listed, struct text *json,
                     const struct refusal *refusal)
{
    text_add(json, "],\"next\":");
    if (request->page.cursor) {
        text_add(json, "\"");
        text_add_integer(json, request->page.cursor);
        text_add(json, "\"}");
    } else {
        text_add(json, "null}");
    }
    reply_either(request, listed ? MHD_HTTP_OK : 0, json, refusal);
}

static void read_jobs(struct request *request)
{
    struct refusal refusal;
    struct job_record *records = calloc(request->page.limit, sizeof *records);
    if (!records) {
        refuse_for_memory(&refusal);
        reply_refusal(request, &refusal);
        return;
    }
    bool listed =
        store_list(request->service->store, request->owner,
                   request->has_state ? &request->state : NULL, &request->page, records, &refusal);
    struct text json = {0};
    text_add(&json, "{\"jobs\":[");
    for (size_t i = 0; listed && i < request->page.count; i++) {
        separate(&json);
        reply_write_job(&records[i], &json);
    }
    free(records);
    end_page(request, listed, &json, &refusal);
}

enum progress list_jobs(struct request *request)
{
    return request_send_errand(request, LANE_STORE, read_jobs);
}

static void read_datasets(struct request *request)
{
    struct refusal refusal;
    struct text json = {0};
    text_add(&json, "{\"datasets\":[");
    bool listed =
        store_list_files(request->service->store, request->owner, &request->page, &json, &refusal);
    end_page(request, listed, &json, &refusal);
}

enum progress list_datasets(struct request *request)
{
    return request_send_errand(request, LANE_STORE, read_datasets);
}
