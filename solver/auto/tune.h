#ifdef TUNING
#include <stdio.h>
#include <stdlib.h>
#define TUNE(name, dflt) ({ static double v_ = -1e300; if (v_ == -1e300) { const char *e_ = getenv("T_" #name); v_ = e_ ? atof(e_) : (dflt); } v_; })
#define TRACE(...) do { if (TUNE(TRACE, 0)) fprintf(stderr, __VA_ARGS__); } while (0)
#else
#define TUNE(name, dflt) (dflt)
#define TRACE(...)
#endif
