#include "solver/base/fault.h"

#include <stdarg.h>
#include <stdio.h>

riata_error fault_in_entry(riata_fault *fault, const char *field, int64_t index, int64_t column,
                           const char *format, ...)
{
    if (fault) {
        *fault = (riata_fault){.field = field, .index = index, .column = column};
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(fault->message, sizeof fault->message, format, arguments);
        va_end(arguments);
    }
    return RIATA_ERROR_INPUT;
}
