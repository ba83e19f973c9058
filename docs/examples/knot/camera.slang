// What the two pictures of the knot have in common.

static const float3 eye = float3(1.6, 2.0, -5.2);
static const float3 middle = float3(0.3, 0.72, 0);
static const float zoom = 3.9; // the distance to the screen, in halves of its height
static const float aspect = 2;
static const float3 sun = normalize(float3(-0.7, 0.9, -0.5));

// Its rows point right, up and ahead.
float3x3 lookAlong(float3 ahead)
{
    float3 right = normalize(cross(float3(0, 1, 0), ahead));
    return float3x3(right, cross(ahead, right), ahead);
}

float3x3 view() { return lookAlong(normalize(middle - eye)); }

float3 floorColor(float3 at) { return int(floor(at.x) + floor(at.z)) % 2 == 0 ? 0.62 : 0.48; }
