//! groups 64,64,1
//! bind nodes = zeros:32768
//! bind distances = zeros:262144
//! prepare 4,128,1

// Walks a tree of boxes with a stack, nearer child first, to the closest of 16,384 spheres.

#define LEVELS 14
#define LEAVES (1u << LEVELS)

struct Node
{
    float3 low;
    uint left; // the right child follows it; 0 in a leaf
    float3 high;
    float radius;
};

RWStructuredBuffer<Node> nodes;
RWStructuredBuffer<float> distances;

// Returns how far along the ray it enters a box, or a large number.
float enter(Node node, float3 origin, float3 inverse)
{
    float3 a = (node.low - origin) * inverse;
    float3 b = (node.high - origin) * inverse;
    float3 near = min(a, b);
    float3 far = max(a, b);
    float first = max(max(near.x, near.y), max(near.z, 0.0));
    return first <= min(min(far.x, far.y), far.z) ? first : 1e30;
}

float hitSphere(Node node, float3 origin, float3 direction)
{
    float3 offset = 0.5 * (node.low + node.high) - origin;
    float along = dot(offset, direction);
    float squared = node.radius * node.radius - dot(offset, offset) + along * along;
    return squared > 0.0 ? along - sqrt(squared) : 1e30;
}

// Node n has the children 2n and 2n + 1, which halve its box along x, y and z in turn.
Node makeNode(uint n)
{
    float3 low = float3(-8.0, -8.0, -4.0);
    float3 size = float3(16.0, 16.0, 8.0);
    uint depth = firstbithigh(n | 1);
    for (uint level = 0; level < depth; level++)
    {
        float3 axis = float3(level % 3 == uint3(0, 1, 2));
        size *= 1.0 - 0.5 * axis;
        low += axis * size * float(n >> (depth - 1 - level) & 1);
    }
    Node node = { low, n < LEAVES ? 2 * n : 0, low + size, float(n * 0x9E3779B1u >> 24) / 1024.0 };
    return node;
}

[numthreads(8, 8, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
#ifdef PREPARE
    nodes[id.y * 32 + id.x] = makeNode(id.y * 32 + id.x);
#else
    float3 origin = float3(1.3, 2.1, -14.0);
    float3 direction = normalize(float3((float2(id.xy) + 0.5) / 400.0 - 0.7, 1.0));
    float3 inverse = 1.0 / direction;

    uint stack[LEVELS + 2];
    uint top = 1;
    stack[0] = 1;
    float closest = 100.0;
    while (top > 0)
    {
        Node node = nodes[stack[--top]];
        if (node.left == 0)
        {
            closest = min(closest, hitSphere(node, origin, direction));
            continue;
        }
        float left = enter(nodes[node.left], origin, inverse);
        float right = enter(nodes[node.left + 1], origin, inverse);
        uint nearer = left <= right ? 0 : 1;
        if (max(left, right) < closest)
            stack[top++] = node.left + 1 - nearer;
        if (min(left, right) < closest)
            stack[top++] = node.left + nearer;
    }
    distances[id.y * 512 + id.x] = closest;
#endif
}
