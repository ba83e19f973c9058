/* Uses each field of the interface that the example in the docs leaves out. */
#include <stdio.h>
#include <stdlib.h>

#include "slir.h"

extern const slir_kernel slir_report, slir_spin;

static void show(void *user, uint64_t invocation, const char *format, const char *kinds, const uint64_t *numbers)
{
    fprintf(user, "%d says %s: %d/%d %d/%d = %d\n", (int)invocation, format, kinds[0], kinds[1], kinds[2], kinds[3], (int)numbers[0]);
}

static void halt(void *user, uint64_t invocation, const char *format, const char *kinds, const uint64_t *numbers)
{
    ((slir_dispatch *)user)->stop = 1;
}

int main(void)
{
    const slir_kernel *k = &slir_report;
    printf("version %u, %u x %u x %u, batch %s, prints %u\n", k->version, k->group_size[0], k->group_size[1], k->group_size[2],
           k->batch >= 1 && k->batch <= 16 ? "fits" : "is odd", k->prints);

    int first = 10, second = 20, results[2];
    slir_resource inputs[] = {{&first, sizeof first}, {&second, sizeof second}};
    slir_resource resources[] = {{inputs, 2}, {results, sizeof results}};
    slir_dispatch dispatch = {resources, {1, 1, 1}, 0, show, stdout};
    k->run(&dispatch, aligned_alloc(64, k->scratch_size), 0, 1);
    printf("counter %u: %d %d\n", resources[1].counter, results[0], results[1]);

    dispatch.print = halt;
    dispatch.user = &dispatch;
    slir_spin.run(&dispatch, aligned_alloc(64, slir_spin.scratch_size), 0, 1);
    puts("stopped");
    return 0;
}
