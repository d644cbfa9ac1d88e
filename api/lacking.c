#include "api/lacking.h"

static const struct {
    const char *feature;
    const char *remedy;
} lacks[] = {
    [LACKS_DATA_SETS] = {"data sets", "give the numbers as an array in the job"},
    [LACKS_TABLES] = {"tables", "give X and y as arrays in the job"},
    [LACKS_RESUME] = {"a start from another job", "give that job's u as the start"},
};

bool refuse_lacking(const struct node *node, enum lack lack)
{
    return node_refuse(node, "asks for %s, which this version of riata lacks; %s",
                       lacks[lack].feature, lacks[lack].remedy);
}
