#include "cli/deblur/deblur.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/deblur/restore.h"
#include "cli/files.h"
#include "cli/progress.h"
#include "cli/run.h"
#include "server/base/machine.h"

static const char description[] =
    "Undoes a known blur of the image IN, and writes OUT. Both are PNG; - is standard input\n"
    "or output.\n"
    "\n"
    "  riata deblur shaken.png sharp.png --motion 15 --angle 30\n"
    "\n"
    "Each colour is solved for the sparsest detail that explains it down to its noise.\n"
    "Give one blur; with none, it is --gaussian 1, which suits a slightly soft image.\n";

enum { MOST_THREADS = 1024 };

struct deblurring {
    const char *in, *out, *kernel;
    double motion, angle, gaussian; /* NaN unless given */
    bool quiet;
    struct reading reading;
    struct restoration restoration;
    struct arena arena; /* owns the images */
    struct image blurred, sharp;
    struct blur blur;

    pthread_mutex_t lock; /* guards `progress` */
    struct progress progress;
};

/* ---- Flags ---- */

static bool check_range(const char *flag, double value, double most, const char *unit)
{
    return isnan(value) || (value > 0 && value <= most) ||
           complain("--%s is %g; give a number above 0 and up to %g%s", flag, value, most, unit);
}

static bool names_other_format(const char *path)
{
    static const char *const endings[] = {".jpg",  ".jpeg", ".gif", ".tif",
                                          ".tiff", ".webp", ".bmp"};
    const char *ending = strrchr(path, '.');
    for (size_t e = 0; ending && e < sizeof endings / sizeof *endings; e++)
        if (!strcasecmp(ending, endings[e]))
            return true;
    return false;
}

static bool check_flags(struct deblurring *job)
{
    struct restoration *restoration = &job->restoration;
    const int blurs = !isnan(job->motion) + !isnan(job->gaussian) + (job->kernel != NULL);
    if (blurs > 1)
        return complain("give only one of --motion, --gaussian and --kernel");
    if (!isnan(job->angle) && isnan(job->motion))
        return complain("--angle is the direction of --motion; give that too, or remove it");
    if (!isnan(restoration->w) && (!isnan(restoration->noise) || restoration->tau != 1))
        return complain("--%s does not apply when --w gives w; remove one of them",
                        isnan(restoration->noise) ? "tau" : "noise");
    if (names_other_format(job->out))
        return complain("OUT is written as PNG; end its name in .png");
    if (is_same_file(job->out, job->in) || (job->kernel && is_same_file(job->out, job->kernel)))
        return complain("%s is an input, and would be lost; give OUT a name of its own", job->out);
    if (!strcmp(job->out, "-") && isatty(STDOUT_FILENO))
        return complain("a terminal cannot show a PNG; name a file as OUT, or add a pipe");
    return check_range("motion", job->motion, WIDEST_BLUR, " pixels") &&
           check_range("gaussian", job->gaussian, WIDEST_GAUSSIAN, " pixels") &&
           check_range("noise", restoration->noise, 0.5, "; white is 1, so divide levels by 255") &&
           check_range("tau", restoration->tau, 100, "") &&
           check_range("w", restoration->w, 100, "");
}

/* ---- The inputs ---- */

static bool load_kernel(struct deblurring *job, struct refusal *refusal)
{
    struct read_options options = job->reading.options;
    if (!*options.header) /* a first row such as 0,1,2 would pass for names */
        read_options_set(&options, "header", "no", refusal);
    struct dataset *dataset = file_load(job->kernel, &options, job->reading.max_memory, refusal);
    bool good = dataset && blur_of_dataset(dataset, &job->blur, refusal);
    dataset_release(dataset);
    return good;
}

static bool make_blur(struct deblurring *job, struct refusal *refusal)
{
    if (job->kernel)
        return load_kernel(job, refusal);
    if (!isnan(job->motion))
        return blur_of_motion(job->motion, isnan(job->angle) ? 0 : job->angle, &job->blur, refusal);
    if (isnan(job->gaussian) && !job->quiet)
        complain("no blur is given, so --gaussian 1 is taken; see riata deblur --help");
    return blur_of_gaussian(isnan(job->gaussian) ? 1 : job->gaussian, &job->blur, refusal);
}

/* The sharp image starts as a copy, and so keeps the alpha and the colour profile. */
static bool load_image(struct deblurring *job, struct refusal *refusal)
{
    struct text file = {0};
    job->arena.limit = (double)job->reading.max_memory;
    bool good = file_read(job->in, job->reading.max_memory, &file, refusal) &&
                image_read(file.bytes, file.length, &job->arena, &job->blurred, refusal) &&
                image_copy(&job->blurred, &job->arena, &job->sharp, refusal);
    text_free(&file);
    return good;
}

/* ---- What the user sees ---- */

static const char *colour_name(const struct image *image, int colour)
{
    if (image->colours == 1)
        return "grey";
    return colour == 0 ? "red" : colour == 1 ? "green" : "blue";
}

static void show_progress(void *context, int colour, const char *stage, double share)
{
    struct deblurring *job = context;
    char line[64];
    snprintf(line, sizeof line, "%s: %s, %.0f%%", colour_name(&job->blurred, colour), stage,
             100 * share);
    pthread_mutex_lock(&job->lock);
    progress_show_line(&job->progress, line);
    pthread_mutex_unlock(&job->lock);
}

static void report(const struct deblurring *job, int colour, const struct outcome *outcome)
{
    const char *name = colour_name(&job->blurred, colour);
    if (!job->quiet)
        fprintf(stderr, "%s: noise %.3g%s, w %.3g, misfit %.3g\n", name, outcome->noise,
                isnan(job->restoration.noise) ? " (estimated)" : "", outcome->w, outcome->misfit);
    if (outcome->is_unfit)
        complain("%s: no safe w explains the image down to its noise; check the blur, or give a "
                 "larger --noise",
                 name);
    if (!outcome->converged)
        complain("%s: the solve did not converge everywhere; give a larger --noise or --w", name);
}

/* ---- The command ---- */

static bool write_image(const char *path, const struct image *image)
{
    struct text file = {0};
    file.failed = !image_write(image, &file);
    bool is_written = file_write(path, &file);
    text_free(&file);
    return is_written;
}

static int restore(struct deblurring *job)
{
    struct restoration *restoration = &job->restoration;
    if (!job->quiet && progress_has_terminal())
        restoration->on_progress = show_progress;
    if (!restoration->threads)
        restoration->threads = machine_measure().cpus;
    bool has_converged = true;
    for (int colour = 0; colour < job->blurred.colours; colour++) {
        struct outcome outcome;
        bool good = restore_colour(restoration, colour, &outcome);
        progress_erase(&job->progress);
        if (!good) {
            complain("memory ran out; give fewer --threads, or shrink the image");
            return EXIT_NO_RESULT;
        }
        report(job, colour, &outcome);
        has_converged &= outcome.converged && (!outcome.is_unfit || isnan(restoration->noise));
    }
    if (!write_image(job->out, &job->sharp))
        return EXIT_NO_RESULT;
    return has_converged ? EXIT_SUCCESS : EXIT_NOT_CONVERGED;
}

static int load_and_restore(struct deblurring *job)
{
    struct refusal refusal;
    if (!load_image(job, &refusal))
        return explain_file(job->in, &refusal);
    if (!make_blur(job, &refusal) || !blur_check_size(&job->blur, &job->blurred, &refusal))
        return explain_file(job->kernel ? job->kernel : job->in, &refusal);
    return restore(job);
}

int deblur_command(int argc, char **argv)
{
    struct deblurring job = {
        .motion = NAN,
        .angle = NAN,
        .gaussian = NAN,
        .restoration = {&job.blurred, &job.sharp, &job.blur, .w = NAN, .noise = NAN, .tau = 1,
                        .context = &job},
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    struct restoration *restoration = &job.restoration;
    struct flag flags[MAX_FLAGS] = {
        {"motion", "PIXELS", "a straight streak of this length", .number = &job.motion,
         .heading = "The blur"},
        {"angle", "DEGREES", "its direction, counterclockwise from the horizontal (default 0)",
         .number = &job.angle},
        {"gaussian", "PIXELS", "a Gaussian of this standard deviation", .number = &job.gaussian},
        {"kernel", "FILE", "the image of one point, as PNG, npy, CSV or Matrix Market",
         .string = &job.kernel},
        {"noise", "X", "its standard deviation, where white is 1 (default: estimated)",
         .number = &restoration->noise, .heading = "The noise"},
        {"tau", "X", "leave a misfit of this many times the noise; more is smoother",
         .number = &restoration->tau},
        {"w", "X", "give the penalty's weight instead", .number = &restoration->w},
        {"threads", "N", "use at most so many (default: all CPUs)",
         .integer = &restoration->threads, .least = 1, .most = MOST_THREADS,
         .heading = "The solve"},
        {"quiet", NULL, "show no progress and no summary", .on = &job.quiet},
    };
    const struct command_line line = {"deblur", description,
                                      .operands = {{"IN", &job.in}, {"OUT", &job.out}}};
    int exit_status;
    if (parse_with_reading(line, flags, &job.reading, argc, argv, &exit_status))
        exit_status = check_flags(&job) ? load_and_restore(&job) : EXIT_BAD_INPUT;
    free(job.blur.taps);
    arena_free(&job.arena);
    return exit_status;
}
