// A flag with stripes. flag.json draws it.
uniform float stripes;

struct Corner
{
    float4 clip : SV_Position;
    float2 at : TEXCOORD;
};

[shader("vertex")]
Corner place(float2 at : POSITION)
{
    Corner corner = {float4(at, 0, 1), at * 0.5 + 0.5};
    return corner;
}

[shader("pixel")]
float4 paint(Corner corner) : SV_Target
{
    return frac(corner.at.y * stripes / 2) < 0.5 ? float4(1, 0, 0, 1) : 1;
}
