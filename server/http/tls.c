#include "server/http/tls.h"

#include <pthread.h>

#include "server/base/log.h"
#include "server/base/watched.h"

enum { LONGEST_CHAIN = 16 };

struct pair {
    struct text certificate, key; /* PEM */
};

static struct {
    struct watched certificate, key;
    pthread_mutex_t lock; /* guards `pair` */
    struct pair pair;
} tls = {.lock = PTHREAD_MUTEX_INITIALIZER};

static gnutls_datum_t datum(const struct text *text)
{
    return (gnutls_datum_t){(unsigned char *)text->bytes, (unsigned)text->length};
}

static void free_pair(struct pair *pair)
{
    text_free(&pair->certificate);
    text_free(&pair->key);
}

static bool check_pair(const struct pair *pair, struct refusal *refusal)
{
    gnutls_certificate_credentials_t credentials;
    if (gnutls_certificate_allocate_credentials(&credentials) < 0)
        return refuse_for_memory(refusal);
    gnutls_datum_t certificate = datum(&pair->certificate), key = datum(&pair->key);
    int error =
        gnutls_certificate_set_x509_key_mem(credentials, &certificate, &key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    return error >= 0 ||
           refuse(refusal, 400, "",
                  "cannot use --tls-cert %s with --tls-key %s (%s); give a certificate, followed "
                  "by its chain, and its key without a password, both as PEM",
                  tls.certificate.path, tls.key.path, gnutls_strerror(error));
}

static bool load(struct refusal *refusal)
{
    struct pair pair = {0};
    bool has_key = watched_read(&tls.key, &pair.key, refusal); /* both count as read either way */
    bool loaded = watched_read(&tls.certificate, &pair.certificate, refusal) && has_key &&
                  check_pair(&pair, refusal);
    if (loaded) {
        pthread_mutex_lock(&tls.lock);
        struct pair old = tls.pair;
        tls.pair = pair;
        pair = old;
        pthread_mutex_unlock(&tls.lock);
    }
    free_pair(&pair);
    return loaded;
}

bool tls_open(const char *certificate, const char *key, struct refusal *refusal)
{
    if (!certificate || !key)
        return refuse(refusal, 400, "",
                      "--tls-cert and --tls-key go together; give both or neither");
    tls.certificate = (struct watched){.flag = "--tls-cert", .path = certificate};
    tls.key = (struct watched){.flag = "--tls-key", .path = key};
    return load(refusal);
}

void tls_close(void)
{
    free_pair(&tls.pair);
}

void tls_refresh(bool forced)
{
    if (!tls.pair.key.bytes ||
        !(forced || watched_changed(&tls.certificate) || watched_changed(&tls.key)))
        return;
    struct refusal refusal;
    if (load(&refusal))
        log_line("--tls-cert and --tls-key were read again");
    else
        log_line("the old certificate stays: %s", refusal.detail);
}

static bool import_pair(gnutls_pcert_st *chain, unsigned *length, gnutls_privkey_t key)
{
    pthread_mutex_lock(&tls.lock);
    gnutls_datum_t chain_pem = datum(&tls.pair.certificate), key_pem = datum(&tls.pair.key);
    bool imported =
        gnutls_privkey_import_x509_raw(key, &key_pem, GNUTLS_X509_FMT_PEM, NULL, 0) >= 0 &&
        gnutls_pcert_list_import_x509_raw(chain, length, &chain_pem, GNUTLS_X509_FMT_PEM, 0) >= 0;
    pthread_mutex_unlock(&tls.lock);
    return imported;
}

/* Each session gets a copy that GnuTLS frees, so a renewal never pulls a key from under one. */
int tls_retrieve(gnutls_session_t session, const struct gnutls_cert_retr_st *request,
                 gnutls_pcert_st **chain, unsigned *chain_length, gnutls_ocsp_data_st **ocsp,
                 unsigned *ocsp_length, gnutls_privkey_t *key, unsigned *flags)
{
    (void)session;
    (void)request;
    *ocsp = NULL;
    *ocsp_length = 0;
    *flags = GNUTLS_CERT_RETR_DEINIT_ALL;
    *chain_length = LONGEST_CHAIN;
    *chain = gnutls_malloc(LONGEST_CHAIN * sizeof **chain);
    *key = NULL;
    if (*chain && gnutls_privkey_init(key) >= 0 && import_pair(*chain, chain_length, *key))
        return 0;
    gnutls_privkey_deinit(*key);
    gnutls_free(*chain);
    return -1;
}
