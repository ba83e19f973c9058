#define DIGIT_BITS 8
#define RADIX (1u << DIGIT_BITS)

// Returns an integer that sorts as the float does.
uint toKey(float x)
{
    uint bits = asuint(x);
    return (bits & 0x80000000) != 0 ? ~bits : bits | 0x80000000;
}

uint digitOf(uint key, uint place) { return (key >> (place * DIGIT_BITS)) & (RADIX - 1); }
