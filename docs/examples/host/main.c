#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "slir.h"

extern const slir_kernel slir_sum;

int main(void)
{
    float numbers[100], sums[2];
    for (int i = 0; i < 100; i++)
        numbers[i] = i * i;

    slir_resource resources[2];
    for (uint32_t i = 0; i < slir_sum.resource_count; i++) {
        if (strcmp(slir_sum.resource_names[i], "numbers") == 0)
            resources[i] = (slir_resource){numbers, sizeof numbers, 0};
        else
            resources[i] = (slir_resource){sums, sizeof sums, 0};
    }
    slir_dispatch dispatch = {.resources = resources, .groups = {2, 1, 1}};
    void *scratch = aligned_alloc(64, slir_sum.scratch_size);
    slir_sum.run(&dispatch, scratch, 0, 2);
    free(scratch);

    printf("%g %g\n", sums[0], sums[1]);
    return 0;
}
