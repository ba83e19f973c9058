// A stable radix sort of items by their depth. Each digit, from the lowest, takes three dispatches:
// count, scan and scatter. A workgroup has one tile of the items.
#include "keys.hlsli"
#include "sum.hlsli"

struct Item { float depth; uint id; };

uint size;  // of the list
uint place; // of the digit
StructuredBuffer<Item> source;
RWStructuredBuffer<Item> target;
RWStructuredBuffer<uint> starts; // by digit, and then by tile

uint tiles() { return (size + GROUP_SIZE - 1) / GROUP_SIZE; }

groupshared uint histogram[RADIX];

[numthreads(GROUP_SIZE, 1, 1)]
void count(uint item : SV_DispatchThreadID, uint tile : SV_GroupID, uint index : SV_GroupIndex)
{
    for (uint cleared = index; cleared < RADIX; cleared += GROUP_SIZE)
        histogram[cleared] = 0;
    GroupMemoryBarrierWithGroupSync();
    if (item < size)
        InterlockedAdd(histogram[digitOf(toKey(source[item].depth), place)], 1);
    GroupMemoryBarrierWithGroupSync();
    for (uint digit = index; digit < RADIX; digit += GROUP_SIZE)
        starts[digit * tiles() + tile] = histogram[digit];
}

// One workgroup turns the counts into where each tile's items of each digit start.
[numthreads(GROUP_SIZE, 1, 1)]
void scan(uint index : SV_GroupIndex)
{
    uint carry = 0;
    for (uint first = 0; first < RADIX * tiles(); first += GROUP_SIZE)
    {
        uint total;
        starts[first + index] = carry + sumBefore(starts[first + index], index, total);
        carry += total;
    }
}

groupshared uint digits[GROUP_SIZE];

[numthreads(GROUP_SIZE, 1, 1)]
void scatter(uint item : SV_DispatchThreadID, uint tile : SV_GroupID, uint index : SV_GroupIndex)
{
    if (item < size)
        digits[index] = digitOf(toKey(source[item].depth), place);
    GroupMemoryBarrierWithGroupSync();
    if (item >= size)
        return;
    uint rank = 0;
    for (uint earlier = 0; earlier < index; earlier++)
        rank += digits[earlier] == digits[index];
    target[starts[digits[index] * tiles() + tile] + rank] = source[item];
}
