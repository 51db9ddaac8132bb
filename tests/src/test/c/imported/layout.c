/* Compiles only if our declarations have the layout of AMPL's own header. */
#include <stddef.h>

#include "interface.h"
#define No_AE_redefs
#define NO_STDIO1
#include <funcadd.h>

#define ARGUMENT(ours, theirs) \
  _Static_assert(offsetof(Arguments, ours) == offsetof(arglist, theirs), #ours)
#define EXPORT(ours, theirs) \
  _Static_assert(offsetof(Exports, ours) == offsetof(AmplExports, theirs), #ours)

_Static_assert(sizeof(Arguments) == sizeof(arglist), "Arguments");
_Static_assert(sizeof(Exports) == sizeof(AmplExports), "Exports");
ARGUMENT(count, n);
ARGUMENT(real_count, nr);
ARGUMENT(places, at);
ARGUMENT(reals, ra);
ARGUMENT(strings, sa);
ARGUMENT(gradient, derivs);
ARGUMENT(hessian, hes);
ARGUMENT(constant, dig);
ARGUMENT(context, funcinfo);
ARGUMENT(exports, AE);
ARGUMENT(error, Errmsg);
ARGUMENT(scratch, TMI);
ARGUMENT(inputs, nin);
ARGUMENT(string_inputs, nsin);
EXPORT(error_stream, StdErr);
EXPORT(add_function, Addfunc);
EXPORT(date, ASLdate);
EXPORT(print_to, FprintF);
EXPORT(print, PrintF);
EXPORT(format, SprintF);
EXPORT(print_list_to, VfprintF);
EXPORT(format_list, VsprintF);
EXPORT(parse_real, Strtod);
EXPORT(crypto, Crypto);
EXPORT(solver, asl);
EXPORT(at_exit, AtExit);
EXPORT(at_reset, AtReset);
EXPORT(allocate, Tempmem);
EXPORT(add_table_handler, Add_table_handler);
EXPORT(library, Private);
EXPORT(sort, Qsortv);
EXPORT(input_stream, StdIn);
EXPORT(output_stream, StdOut);
EXPORT(clear_error, Clearerr);
EXPORT(close, Fclose);
EXPORT(open_descriptor, Fdopen);
EXPORT(at_end, Feof);
EXPORT(has_error, Ferror);
EXPORT(flush, Fflush);
EXPORT(get_char, Fgetc);
EXPORT(get_line, Fgets);
EXPORT(descriptor, Fileno);
EXPORT(open, Fopen);
EXPORT(put_char, Fputc);
EXPORT(put_string, Fputs);
EXPORT(read, Fread);
EXPORT(reopen, Freopen);
EXPORT(scan_from, Fscanf);
EXPORT(seek, Fseek);
EXPORT(tell, Ftell);
EXPORT(write, Fwrite);
EXPORT(close_pipe, Pclose);
EXPORT(print_error, Perror);
EXPORT(open_pipe, Popen);
EXPORT(put_line, Puts);
EXPORT(rewind, Rewind);
EXPORT(scan, Scanf);
EXPORT(set_buffer, Setbuf);
EXPORT(set_buffering, Setvbuf);
EXPORT(scan_string, Sscanf);
EXPORT(temporary_name_in, Tempnam);
EXPORT(temporary_file, Tmpfile);
EXPORT(temporary_name, Tmpnam);
EXPORT(unget_char, Ungetc);
EXPORT(auxiliary, AI);
EXPORT(environment, Getenv);
EXPORT(on_break, Breakfunc);
EXPORT(break_context, Breakarg);
EXPORT(format_bounded, SnprintF);
EXPORT(format_list_bounded, VsnprintF);
EXPORT(add_random, Addrand);
EXPORT(add_seeding, Addrandinit);
