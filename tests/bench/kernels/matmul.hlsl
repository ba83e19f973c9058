//! groups 28,27,1
//! bind Params = {rows: 420, columns: 440, depth: 424, alpha: 0.5}
//! noise left = f32 178409 -2.0..2.0
//! noise right = f32 186686 -2.0..2.0
//! bind product = zeros:184800
//! bind samples = zeros:258

// product = alpha * left * right, for row-major matrices, one 16 x 16 tile of the product a group.

#define TILE 16

cbuffer Params
{
    uint rows;
    uint columns;
    uint depth;
    float alpha;
};

StructuredBuffer<float> left;      // rows x depth
StructuredBuffer<float> right;     // depth x columns
RWStructuredBuffer<float> product; // rows x columns
RWStructuredBuffer<float> samples; // every SAMPLE_STRIDE-th element

groupshared float leftTile[TILE][TILE];
groupshared float rightTile[TILE][TILE];

static const uint SAMPLE_STRIDE = 719;

[numthreads(TILE, TILE, 1)]
void computeMain(uint3 id : SV_DispatchThreadID, uint3 local : SV_GroupThreadID)
{
    float sum = 0.0;
    for (uint first = 0; first < depth; first += TILE)
    {
        // Tiles that hang over an edge are padded with zeros.
        float a = 0.0;
        float b = 0.0;
        if (id.y < rows && first + local.x < depth)
            a = left[id.y * depth + first + local.x];
        if (id.x < columns && first + local.y < depth)
            b = right[(first + local.y) * columns + id.x];
        leftTile[local.y][local.x] = a;
        rightTile[local.y][local.x] = b;
        GroupMemoryBarrierWithGroupSync();

        for (uint k = 0; k < TILE; k++)
            sum += leftTile[local.y][k] * rightTile[k][local.x];
        GroupMemoryBarrierWithGroupSync();
    }

    if (id.y >= rows || id.x >= columns)
        return;
    uint index = id.y * columns + id.x;
    product[index] = alpha * sum;
    if (index % SAMPLE_STRIDE == 0)
        samples[index / SAMPLE_STRIDE] = alpha * sum;
}
