// Widens each line to a ribbon.
struct Vertex { float4 position : SV_Position; float side : SIDE; };

void across(Vertex end, inout TriangleStream<Vertex> strip)
{
    for (int side = -1; side <= 1; side += 2)
    {
        Vertex v = { end.position + float4(0, 0.01 * side, 0, 0), side };
        strip.Append(v);
    }
}

[maxvertexcount(4)]
void widen(line Vertex ends[2], inout TriangleStream<Vertex> strip)
{
    across(ends[0], strip);
    across(ends[1], strip);
}
