struct Corner { float4 at : SV_Position; float fog : FOG; };

[shader("vertex")]
Corner place(uint i : SV_VertexID)
{
    Corner c = { float4(i == 1 ? 3 : -1, i == 2 ? -3 : 1, 0, 1), 2.0 * (i == 1) - 0.5 };
    return c;
}

[shader("pixel")]
float4 paint(Corner c) : SV_Target { return sqrt(c.fog); }
