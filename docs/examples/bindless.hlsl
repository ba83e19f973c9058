uint source; // a slot of the heap

[numthreads(3, 1, 1)]
void main(uint i : SV_GroupIndex)
{
    StructuredBuffer<uint> from = ResourceDescriptorHeap[source];
    RWByteAddressBuffer to = ResourceDescriptorHeap[0];
    to.Store(4 * i, 2 * from[i]);
}
