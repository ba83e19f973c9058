// Shows the normals of a mesh as colours: slir render normals.slang -mesh knot.obj -o normals.png

[shader("vertex")]
float4 place(float3 position : POSITION, inout float3 normal : NORMAL) : SV_Position
{
    return float4(position.x * 0.9, position.y * 0.9 - 0.9, position.z / 4 + 0.5, 1);
}

[shader("fragment")]
float4 show(float3 normal : NORMAL) : SV_Target { return float4(normalize(normal) * 0.5 + 0.5, 1); }
