#include "server/http/files.h"

#include "server/http/body.h"
#include "server/http/form.h"
#include "server/http/reply.h"

static void upload(struct request *request)
{
    struct refusal refusal;
    struct text description = {0};
    bool added = body_unpack(request, &refusal) && form_take_file(request, &refusal) &&
                 datasets_add(request->service->datasets, request->owner, &request->body,
                              request->file, request->id, &description, &refusal);
    reply_either(request, added ? MHD_HTTP_CREATED : 0, &description, &refusal);
    if (added)
        reply_add_location(request);
}

enum progress files_upload(struct request *request)
{
    return request_send_errand(request, LANE_BULK, upload);
}

static void describe(struct request *request)
{
    struct refusal refusal;
    struct text description = {0};
    bool found = store_describe_file(request->service->store, request->owner, request->id,
                                     &description, &refusal);
    reply_either(request, found ? MHD_HTTP_OK : 0, &description, &refusal);
}

enum progress files_describe(struct request *request)
{
    return request_send_errand(request, LANE_STORE, describe);
}

static void erase(struct request *request)
{
    struct refusal refusal;
    if (datasets_erase(request->service->datasets, request->owner, request->id, &refusal))
        reply_empty(request);
    else
        reply_refusal(request, &refusal);
}

enum progress files_delete(struct request *request)
{
    return request_send_errand(request, LANE_BULK, erase);
}
