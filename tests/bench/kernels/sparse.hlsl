//! groups 4096,1,1
//! bind rowStarts = zeros:262145
//! bind columns = zeros:4194320
//! noise values = f32 4194320 0..1
//! noise x = f32 262144 0..1
//! bind y = zeros:262144
//! prepare 4097,1,1

// y = A x, for a banded sparse matrix in compressed rows. A row has 1 to 31 entries, and a thread.

#define ROWS 262144

RWStructuredBuffer<uint> rowStarts;
RWStructuredBuffer<uint> columns;
StructuredBuffer<float> values;
StructuredBuffer<float> x;
RWStructuredBuffer<float> y;

uint startOf(uint row) { return 16 * row + (row * row * 0x9E3779B1u >> 28); }

[numthreads(64, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
#ifdef PREPARE
    if (id.x <= ROWS)
        rowStarts[id.x] = startOf(id.x);
    for (uint i = startOf(id.x); i < startOf(id.x + 1) && id.x < ROWS; i++)
        columns[i] = (id.x + (i * 0x85EBCA77u >> 21)) % ROWS;
#else
    float sum = 0.0;
    for (uint i = rowStarts[id.x]; i < rowStarts[id.x + 1]; i++)
        sum += values[i] * x[columns[i]];
    y[id.x] = sum;
#endif
}
