/* The C interface of the code that slir writes with -target llvm. docs/cpu.md describes it. */
#ifndef SLIR_H
#define SLIR_H

#include <stdint.h>

typedef struct slir_resource {
    void *data;       /* of an array of resources: its members, as slir_resource */
    uint32_t size;    /* in bytes, below 2^31; of an array: the number of members */
    uint32_t counter; /* of a structured buffer */
} slir_resource;

typedef struct slir_dispatch {
    slir_resource *resources; /* in the order of resource_names */
    uint32_t groups[3];
    volatile uint32_t stop; /* any thread may set it, and every run then returns soon */
    void (*print)(void *user, uint64_t invocation, const char *format, const char *kinds, const uint64_t *numbers);
    void *user;
} slir_dispatch;

typedef struct slir_kernel {
    uint32_t version; /* 1; later versions only append fields */
    uint32_t group_size[3];
    uint32_t scratch_size;
    uint32_t resource_count;
    const char *const *resource_names; /* ends with NULL */
    void (*run)(slir_dispatch *dispatch, void *scratch, uint32_t first, uint32_t end);
    uint32_t batch;  /* runs of a multiple of so many workgroups leave no lane idle */
    uint32_t prints; /* 1 if the shader calls printf */
} slir_kernel;

#endif
