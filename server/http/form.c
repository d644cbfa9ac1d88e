#include "server/http/form.h"

#include <string.h>

enum { PIECE_BYTES = 64 << 10 };

static const char MEDIA_TYPE[] = MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA;

struct form {
    struct request *request;
    size_t file_length;
    struct text value; /* of the field that is being read */
    struct refusal *refusal;
    bool refused;
};

/* libmicrohttpd hands out copies of what it has already read, so the file can overwrite that. */
static bool add_to_file(struct form *form, const char *piece, uint64_t offset, size_t length)
{
    if (length && offset != form->file_length)
        return refuse(form->refusal, 422, "", "the form holds more than one file; send each alone");
    memcpy(form->request->body.bytes + form->file_length, piece, length);
    form->file_length += length;
    return true;
}

static bool add_to_option(struct form *form, const char *name, const char *piece, uint64_t offset,
                          size_t length)
{
    if (!offset)
        text_clear(&form->value);
    text_append(&form->value, piece, length);
    if (form->value.failed)
        return refuse_for_memory(form->refusal);
    return read_options_set(form->request->file, name, form->value.bytes, form->refusal);
}

static enum MHD_Result take_piece(void *context, enum MHD_ValueKind kind, const char *name,
                                  const char *file_name, const char *media_type,
                                  const char *encoding, const char *piece, uint64_t offset,
                                  size_t length)
{
    (void)kind;
    (void)media_type;
    (void)encoding;
    struct form *form = context;
    bool is_file = file_name || !name || strcmp(name, "file") == 0;
    form->refused = !(is_file ? add_to_file(form, piece, offset, length)
                              : add_to_option(form, name, piece, offset, length));
    return form->refused ? MHD_NO : MHD_YES;
}

static bool read_form(struct form *form)
{
    const struct text *body = &form->request->body;
    struct MHD_PostProcessor *reader =
        MHD_create_post_processor(form->request->waiter.connection, PIECE_BYTES, take_piece, form);
    if (!reader)
        return false;
    bool read = MHD_post_process(reader, body->bytes, body->length) == MHD_YES;
    return MHD_destroy_post_processor(reader) == MHD_YES && read;
}

bool form_take_file(struct request *request, struct refusal *refusal)
{
    const char *type = request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    if (!type || strncasecmp(type, MEDIA_TYPE, strlen(MEDIA_TYPE)))
        return true;
    struct form form = {.request = request, .refusal = refusal};
    bool read = read_form(&form);
    text_free(&form.value);
    if (form.refused)
        return false;
    if (!read || (!form.file_length && *request->body.bytes != '-'))
        return refuse(refusal, 400, "",
                      "the body is not a whole form with the boundary that its Content-Type names; "
                      "let the client set that header, or send the file itself as the body");
    if (!form.file_length)
        return refuse(refusal, 422, "",
                      "the form holds no file, or an empty one; add it, as with curl -F "
                      "file=@data.csv");
    request->body.length = form.file_length;
    request->body.bytes[form.file_length] = '\0';
    return true;
}
