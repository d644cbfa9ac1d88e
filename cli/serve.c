#include "cli/serve.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <pwd.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli/flags.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/server.h"

static const char DESCRIPTION[] =
    "Runs the HTTP daemon until SIGTERM or Ctrl-C. POST a job to /v1/solve for its result, or to\n"
    "/v1/jobs to have it stored; stored jobs that have not ended go on at the next start.\n";

/* Makes the folders above the file, for their owner alone. */
static bool make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0700) && errno != EEXIST)
            return complain(
                "cannot make the folder %s (%s); give --store a file that you may write", path,
                strerror(errno));
        *slash = '/';
    }
    return true;
}

static const char *home_folder(void)
{
    const char *home = getenv("HOME");
    const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
    return user ? user->pw_dir : home;
}

/* As the XDG Base Directory Specification has it, which takes a relative path as unset. */
static bool prepare_default_store(char path[PATH_MAX])
{
    const char *state = getenv("XDG_STATE_HOME");
    bool has_state = state && *state == '/';
    const char *base = has_state ? state : home_folder();
    if (!base || !*base ||
        snprintf(path, PATH_MAX, "%s%s/riata/riata.db", base, has_state ? "" : "/.local/state") >=
            PATH_MAX)
        return complain("there is no home folder to keep the store in; give --store a file");
    return make_folders(path);
}

static sem_t signalled;
static atomic_bool stop_requested, interrupted, refresh_requested;

static void note_signal(int number)
{
    if (number == SIGHUP)
        refresh_requested = true;
    else if (number == SIGINT)
        interrupted = true;
    else
        stop_requested = true;
    sem_post(&signalled);
}

/* Blocking the signals for sigwait would not do: OpenBLAS starts threads before main, and one of
 * those would take the signal and end the process. */
static void catch_signals(void)
{
    sem_init(&signalled, 0, 0);
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* a closed socket or log must fail the write, not the daemon, */
    signal(SIGXFSZ, SIG_IGN); /* and so must a limit on the size of files */
}

/* Returns after a signal, or after a quarter of a second. */
static void attend(struct server *server)
{
    int64_t date = clock_date() + 250;
    sem_timedwait(&signalled, &(struct timespec){date / 1000, date % 1000 * 1000000});
    server_refresh(server, atomic_exchange(&refresh_requested, false));
}

/* An orchestrator stops sending requests only some time after its SIGTERM. */
static void drain(struct server *server, double seconds)
{
    server_drain(server);
    if (seconds > 0 && !interrupted)
        log_line("no longer ready; serving for %g s more", seconds);
    for (double end = clock_seconds() + seconds; !interrupted && clock_seconds() < end;)
        attend(server);
}

static int serve(const struct server_settings *settings)
{
    catch_signals();
    struct refusal refusal;
    struct server *server = server_start(settings, &refusal);
    if (!server) {
        complain("%s", refusal.detail);
        return refusal.status == 400 ? EXIT_BAD_INPUT : EXIT_FAILURE;
    }
    printf("listening on %s\n", server_url(server));
    fflush(stdout);

    while (!stop_requested && !interrupted)
        attend(server);
    drain(server, settings->drain);
    log_line("stopping");
    server_stop(server);
    return EXIT_SUCCESS;
}

/* Turns the values of a repeated flag into one list with commas; NULL if there is none. */
static const char *join(struct text *list)
{
    for (size_t i = 0; i + 1 < list->length; i++)
        if (!list->bytes[i])
            list->bytes[i] = ',';
    return list->bytes;
}

static int serve_with_store(struct server_settings settings)
{
    char default_store[PATH_MAX];
    if (settings.lease < 1) {
        complain("--lease is under a second, in which a live replica may be silent; give more");
        return EXIT_BAD_INPUT;
    }
    if (!settings.store) {
        if (!prepare_default_store(default_store))
            return EXIT_FAILURE;
        settings.store = default_store;
    }
    return serve(&settings);
}

int serve_command(int argc, char **argv)
{
    struct server_settings set = server_defaults();
    struct text hosts = {0}, origins = {0};
    int64_t workers = 0; /* so that --help, and the man page, are the same on every machine */
    const struct flag flags[] = {
        {"host", "ADDRESS", "the IP address to listen on", .string = &set.host},
        {"port", "N", "the port; 0 picks a free one", .integer = &set.port, .most = 65535},
        {"workers", "N", "jobs solved at once (default: the CPUs that it may use)",
         .integer = &workers, .least = 1, .most = 4096},
        {"store", "FILE|URL",
         "a SQLite file or postgresql://... (default ~/.local/state/riata/riata.db)",
         .string = &set.store},
        {"retention", "TIME", "how long ended jobs and unused data sets stay; 0 is for ever",
         .seconds = &set.retention},
        {"lease", "TIME", "of silence, after which a replica loses its jobs",
         .seconds = &set.lease},
        {"drain", "TIME", "how long to serve on after SIGTERM, while /readyz fails",
         .seconds = &set.drain},
        {"quiet", NULL, "log no request or job that succeeds", .on = &set.quiet},

        {"queue-limit", "N", "jobs that may wait for a worker", .integer = &set.queue_limit,
         .most = INT32_MAX, .heading = "Limits"},
        {"max-memory", "BYTES", "for all bodies and jobs together (default 3/4 of the memory)",
         .bytes = &set.max_memory},
        {"max-job-memory", "BYTES", "the most that one job may need (default 2/3 of --max-memory)",
         .bytes = &set.max_job_memory},
        {"max-body", "BYTES", "the largest request (default 1G, or 1/3 of --max-memory if less)",
         .bytes = &set.max_body},
        {"max-run-time", "TIME", "after which a job ends as time_limit; 0 is never",
         .seconds = &set.max_run_time},
        {"max-connections", "N", "open at once", .integer = &set.max_connections, .least = 1,
         .most = 1 << 20},
        {"idle-timeout", "TIME", "how long a client may be silent, or take over its headers",
         .seconds = &set.idle_timeout},
        {"min-upload-rate", "BYTES", "a second, below which an upload is cut off",
         .bytes = &set.min_upload_rate},

        {"token-file", "FILE", "lines of owner:secret; callers send Authorization: Bearer secret",
         .string = &set.token_file, .heading = "Who may call"},
        {"no-auth", NULL, "serve without tokens, even outside loopback", .on = &set.no_auth},
        {"allow-hosts", "NAMES", "by which clients address the daemon, with commas",
         .list = &hosts},
        {"allow-origins", "URLS", "of the web pages that may call it, with commas",
         .list = &origins},
        {"tls-cert", "FILE", "serve HTTPS with this PEM certificate and chain",
         .string = &set.tls_cert},
        {"tls-key", "FILE", "the PEM key of that certificate", .string = &set.tls_key},
        {0},
    };
    const struct command_line line = {
        .name = "serve", .description = DESCRIPTION, .flags = flags, .reads_environment = true};
    int exit_status;
    if (flags_parse(&line, argc, argv, &exit_status)) {
        set.workers = workers ? workers : set.workers;
        set.allow_hosts = join(&hosts);
        set.allow_origins = join(&origins);
        set.idle_timeout = set.idle_timeout > 0 ? set.idle_timeout : INFINITY;
        exit_status = serve_with_store(set);
    }
    text_free(&hosts);
    text_free(&origins);
    return exit_status;
}
