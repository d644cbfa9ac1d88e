/* Each way in which good JSON is a bad job. */
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

#define W ",`penalty`:{`w`:1}}"
#define TOP(fields) SMALL_WITH("`penalty`:{`w`:1}," fields)
#define PROBLEM(fields) REGRESSION(X4 "," Y4 "," fields) W
#define PENALTY(fields) SMALL_WITH("`penalty`:{" fields "}")
#define SELECT(fields) SMALL_WITH("`select`:{" fields "}")
#define DESIGN(X) REGRESSION("`X`:" X ",`y`:[1,2]") W
#define RESPONSE(y) REGRESSION(X4 ",`y`:" y) W
#define COO(fields) DESIGN("{`format`:`coo`," fields "}")
#define CSR(indptr) DESIGN("{`format`:`csr`,`shape`:[2,3],`indices`:[0,1],`data`:[1,1]," indptr "}")
#define INVERSE(fields) "{`problem`:{`type`:`inverse`," fields "}" W
#define QUADRATIC(fields) "{`problem`:{`type`:`quadratic`," fields "}" W
#define BLUR "`K`:{`operator`:`motion_blur`,`length`:0.1}"

struct bad_job {
    const char *job;
    const char *pointer;
    const char *detail;
};

static const struct bad_job misshapen[] = {
    {"[]", "", "the job is an array; give an object"},
    {"null", "", "the job is null"},
    {"{}", "/problem", "problem is missing"},
    {"{`problem`:1}", "/problem", "is a number; give an object"},
    {"{`problem`:{" X4 "}}", "/problem/type", "give regression, inverse or quadratic"},
    {REGRESSION(X4) W, "/problem/y", "problem.y is missing"},

    {TOP("`tolerance`:{}"), "/tolerance", "did you mean \"tolerances\"?"},
    {REGRESSION("`x`:[[1]],`y`:[1]") W, "/problem/x", "did you mean \"X\"?"},
    {PROBLEM("`standardise`:true"), "/problem/standardise", "did you mean \"standardize\"?"},
    {PENALTY("`lambda`:1"), "/penalty/lambda", "the fields here are w, w_ratio, factors"},
    {TOP("`a/b~c`:1"), "/a~1b~0c", "unknown field"},
    {TOP("`junk`:null"), "/junk", "unknown field"},
    {PENALTY("`w`:1,`w`:1"), "/penalty/w", "given twice"},
    {PENALTY("`w`:null,`\\u0077`:1"), "/penalty/w", "given twice"},

    {TOP("`method`:`FISTA`"), "/method", "did you mean \"fista\"?"},
    {TOP("`method`:`gpsr`"), "/method", "did you mean \"gpsr_bb\"?"},
    {TOP("`method`:`lars`"), "/method",
     "give auto, modbssn, bssn, hybrid, ssn, sparsa, gpsr_bb or"},
    {TOP("`method`:3"), "/method", "is a number; give auto"},
    {PROBLEM("`loss`:`hubre`"), "/problem/loss", "did you mean \"huber\"?"},
    {PROBLEM("`intercept`:0"), "/problem/intercept", "give true or false"},
    {PENALTY("`w`:`1`"), "/penalty/w", "is the string \"1\"; give a number"},
    {PENALTY("`w`:[1]"), "/penalty/w", "is an array"},
    {PENALTY("`w`:-1e999"), "/penalty/w", "too large for a double"},
    {TOP("`limits`:{`iterations`:-1}"), "/limits/iterations", "not negative"},
    {TOP("`limits`:{`iterations`:1.5}"), "/limits/iterations", "is 1.5; give a whole number"},

    {DESIGN("[]"), "/problem/X", "at least one row"},
    {DESIGN("[[],[]]"), "/problem/X/0", "at least one column"},
    {DESIGN("[1,2]"), "/problem/X/0", "give each row as an array"},
    {DESIGN("[[1],2]"), "/problem/X/1", "give each row as an array"},
    {DESIGN("`data.csv`"), "/problem/X", "an array of rows"},
    {DESIGN("[[1,2],[3]]"), "/problem/X/1", "has length 1, but the first row has 2"},
    {DESIGN("[[1,2],[ ]]"), "/problem/X/1", "has length 0"},
    {DESIGN("[[1],[2,3,4]]"), "/problem/X/1", "has length 3, but the first row has 1"},
    {DESIGN("[[1,2,3,4,5,6,7,8],[],[],[]]"), "/problem/X/1", "has length 0"},
    {DESIGN("[[1,`[a],`],[3,4]]"), "/problem/X/0/1", "problem.X[0][1] is a string"},
    {DESIGN("[[1,2],[null,4]]"), "/problem/X/1/0", "missing values"},
    {DESIGN("[[[1]],[[2]]]"), "/problem/X/0/0", "is an array"},
    {DESIGN("[{`a`:1},{`a`:2}]"), "/problem/X/0", "is an object"},
    {RESPONSE("[1,2,3]"), "/problem/y", "has length 3; give 4, one entry for each row of X"},
    {RESPONSE("[]"), "/problem/y", "has length 0"},
    {RESPONSE("[1,2,true,4]"), "/problem/y/2", "true or false"},
    {RESPONSE("[[1],[2],[3],[4]]"), "/problem/y/0", "is an array"},
    {RESPONSE("[1,2,3,1e999]"), "/problem/y/3", "too large"},
    {PROBLEM("`offset`:[1]"), "/problem/offset", "give 4"},
    {PROBLEM("`sample_weights`:2"), "/problem/sample_weights", "an array of numbers"},
    {PENALTY("`w`:1,`factors`:[1]"), "/penalty/factors", "each column of X"},
    {PENALTY("`w`:1,`factors`:[1,null]"), "/penalty/factors/1", "is null"},
    {PENALTY("`w`:1,`upper`:[null]"), "/penalty/upper", "give 2"},
    {TOP("`start`:[1,2,3]"), "/start", "give 2"},

    {DESIGN("{}"), "/problem/X/format", "give csr, csc or coo"},
    {COO("`shape`:[2],`row`:[],`col`:[],`data`:[]"), "/problem/X/shape", "give 2"},
    {COO("`shape`:[2,0],`row`:[],`col`:[],`data`:[]"), "/problem/X/shape/1", "from 1 to"},
    {COO("`shape`:[3e9,2],`row`:[],`col`:[],`data`:[]"), "/problem/X/shape/0", "2147483646"},
    {COO("`shape`:[2,3],`row`:[2],`col`:[2],`data`:[1]"), "/problem/X/row/0", "from 0 to 1"},
    {COO("`shape`:[2,3],`row`:[0],`col`:[-1],`data`:[1]"), "/problem/X/col/0", "from 0 to 2"},
    {COO("`shape`:[2,3],`row`:[0],`col`:[0.5],`data`:[1]"), "/problem/X/col/0", "is 0.5"},
    {COO("`shape`:[2,3],`row`:[0,1],`col`:[0],`data`:[1]"), "/problem/X/row", "entry of data"},
    {CSR("`indptr`:[0,2]"), "/problem/X/indptr", "give 3"},
    {CSR("`indptr`:[1,2,2]"), "/problem/X/indptr/0", "rises from 0"},
    {CSR("`indptr`:[0,3,2]"), "/problem/X/indptr/1", "rises from 0"},
    {CSR("`indptr`:[0,1,1]"), "/problem/X/indptr/2", "the length of data"},

    {INVERSE(BLUR ",`f`:[1,2]"), "/problem/f/0", "each row as an array"},
    {INVERSE("`K`:{`operator`:`convolution`},`f`:[[1]]"), "/problem/K/kernel", "is missing"},
    {SELECT("`count`:3"), "/select/rule", "give path, cv, aic, bic, support or"},
    {SELECT("`rule`:`support`"), "/select/nonzeros", "is missing"},
    {SELECT("`rule`:`discrepancy`"), "/select/noise_norm", "is missing"},
    {SELECT("`rule`:`path`,`w`:[]"), "/select/w", "is empty"},
    {PENALTY("`w`:1,`lower`:`-inf`"), "/penalty/lower", "a number, or an array"},
};

static const struct bad_job misplaced[] = {
    {PROBLEM("`loss`:`huber`,`rho`:1"), "/problem/rho",
     "loss is huber; remove it, or choose l1_l2"},
    {PROBLEM("`delta`:1"), "/problem/delta", "when loss is squared"},
    {QUADRATIC("`Q`:[[1]],`c`:[1],`delta`:1"), "/problem/delta",
     "when type is quadratic; remove it, or choose regression or inverse"},
    {PROBLEM("`missing`:`drop`"), "/problem/missing", "does not apply without table"},
    {PROBLEM("`table`:`a`"), "/problem/X", "does not apply beside table"},
    {PROBLEM("`K`:[[1]]"), "/problem/K", "when type is regression"},
    {INVERSE("`K`:[[1]],`f`:[1],`intercept`:false"), "/problem/intercept", "type is inverse"},
    {INVERSE("`K`:[[1]],`f`:[1],`offset`:[0]"), "/problem/offset", "choose regression"},
    {QUADRATIC("`Q`:[[1]],`c`:[1],`loss`:`squared`"), "/problem/loss", "regression or inverse"},
    {DESIGN("{`operator`:`motion_blur`,`length`:0.1}"), "/problem/X", "only K"},
    {INVERSE("`K`:{`operator`:`convolution`,`length`:1},`f`:[[1]]"), "/problem/K/length", "apply"},
    {CSR("`indptr`:[0,1,2],`row`:[0,1]"), "/problem/X/row", "when format is csr"},
    {TOP("`options`:{`gamma`:1}"), "/options/gamma", "choose modbssn, bssn, hybrid or ssn"},
    {TOP("`method`:`ssn`,`options`:{`sigma`:0.1}"), "/options/sigma", "when method is ssn"},
    {TOP("`method`:`bssn`,`options`:{`switch_after`:1}"), "/options/switch_after", "hybrid"},
    {SELECT("`rule`:`path`,`tau`:2"), "/select/tau", "choose discrepancy"},
    {SELECT("`rule`:`discrepancy`,`noise_norm`:1,`count`:2"), "/select/count", "bic or support"},
    {SELECT("`rule`:`path`,`w`:[1],`min_ratio`:0.1"), "/select/min_ratio", "w lists the grid"},
};

/* These jobs are read without sources. */
static const struct bad_job with_ids[] = {
    {DESIGN("{`dataset`:`a`}"), "/problem/X/dataset", "nowhere to look it up"},
    {RESPONSE("{`dataset`:1}"), "/problem/y/dataset", "is a number; give an id"},
    {RESPONSE("{`dataset`:`a`,`column`:1}"), "/problem/y/column", "unknown field"},
    {REGRESSION("`table`:[`a`]") W, "/problem/table", "is an array; give an id"},
    {TOP("`start`:{`job`:`a`}"), "/start/job", "nowhere to look it up"},
    {TOP("`start`:{`jobs`:`a`}"), "/start/jobs", "did you mean \"job\"?"},
};

/* The solver finds these, and words their details. */
static const struct bad_job unsound[] = {
    {PENALTY("`w`:-1"), "/penalty/w", "penalty.w is refused: "},
    {PENALTY(""), "/penalty", ""},
    {PENALTY("`w`:1,`w_ratio`:0.1"), "/penalty", ""},
    {PENALTY("`w`:1,`ridge`:-1"), "/penalty/ridge", ""},
    {PENALTY("`w`:1,`factors`:[1,-1]"), "/penalty/factors/1", ""},
    {PENALTY("`w`:1,`lower`:[null,1]"), "/penalty/lower/1", ""},
    {PENALTY("`w`:1,`upper`:-1"), "/penalty/upper", ""},
    {PROBLEM("`loss`:`huber`,`delta`:0"), "/problem/delta", ""},
    {PROBLEM("`sample_weights`:[1,1,-1,1]"), "/problem/sample_weights/2", ""},
    {RESPONSE("[0,1,1,2],`loss`:`logistic`"), "/problem/y/3", ""},
    {INVERSE(BLUR ",`f`:[[1,1,1],[1,1,-1]],`loss`:`poisson`"), "/problem/f/1/2", ""},
    {INVERSE("`K`:{`operator`:`motion_blur`,`length`:-1},`f`:[[1]]"), "/problem/K/length", ""},
    {INVERSE("`K`:{`operator`:`convolution`,`kernel`:[[1,1]]},`f`:[[1]]"), "/problem/K/kernel", ""},
    {QUADRATIC("`Q`:[[1,0],[0,-1]],`c`:[1,1]"), "/problem/Q/1/1", "problem.Q[1][1] is refused"},
    {QUADRATIC("`Q`:[[1,0]],`c`:[1]"), "/problem/Q", ""},
    {COO("`shape`:[2,1],`row`:[0,0],`col`:[0,0],`data`:[1e308,1e308]"), "/problem/X",
     "row 0, column 0"},
    {TOP("`tolerances`:{`kkt`:-1}"), "/tolerances/kkt", ""},
    {TOP("`limits`:{`seconds`:-1}"), "/limits/seconds", ""},
    {TOP("`options`:{`threads`:0}"), "/options/threads", ""},
    {TOP("`method`:`bssn`,`options`:{`beta`:1}"), "/options/beta", ""},
    {SELECT("`rule`:`path`,`w`:[1,-1]"), "/select/w/1", ""},
    {SELECT("`rule`:`path`,`count`:0"), "/select/count", ""},
    {SELECT("`rule`:`discrepancy`,`noise_norm`:1,`q`:1"), "/select/q", ""},
};

static const struct bad_job too_large[] = {
    {COO("`shape`:[2,2e9],`row`:[0],`col`:[0],`data`:[1]"), "/problem/X", "--max-job-memory"},
    {COO("`shape`:[2e9,2],`row`:[0],`col`:[0],`data`:[1]"), "/problem/X", "limit of 50000000"},
    {INVERSE(BLUR ",`f`:{`format`:`coo`,`shape`:[2e9,2e9],`row`:[],`col`:[],`data`:[]}"),
     "/problem/f", "--max-job-memory"},
    {SELECT("`rule`:`path`,`count`:1e9"), "/select", "--max-job-memory"},
    {SELECT("`rule`:`support`,`nonzeros`:1,`count`:1e300"), "/select", "--max-job-memory"},
};

static void assert_refused(const struct bad_job *bad, int status)
{
    struct refusal refusal = refusal_of(bad->job);
    assert_holds(refusal.detail, bad->detail);
    ck_assert_str_eq(refusal.pointer, bad->pointer);
    ck_assert_int_eq(refusal.status, status);
}

START_TEST(a_misshapen_field_is_named)
{
    assert_refused(&misshapen[_i], 422);
}

START_TEST(a_field_that_does_not_apply_is_not_ignored)
{
    assert_refused(&misplaced[_i], 422);
}

START_TEST(an_id_that_cannot_be_used_is_named)
{
    assert_refused(&with_ids[_i], 422);
}

START_TEST(the_solvers_fault_points_into_the_job)
{
    assert_refused(&unsound[_i], 422);
}

START_TEST(a_small_body_cannot_ask_for_vast_memory)
{
    assert_refused(&too_large[_i], 413);
}

SUITE(refusals)
{
    tcase_add_loop_test(tests, a_misshapen_field_is_named, 0, COUNT_OF(misshapen));
    tcase_add_loop_test(tests, a_field_that_does_not_apply_is_not_ignored, 0, COUNT_OF(misplaced));
    tcase_add_loop_test(tests, an_id_that_cannot_be_used_is_named, 0, COUNT_OF(with_ids));
    tcase_add_loop_test(tests, the_solvers_fault_points_into_the_job, 0, COUNT_OF(unsound));
    tcase_add_loop_test(tests, a_small_body_cannot_ask_for_vast_memory, 0, COUNT_OF(too_large));
}
