// A mistake that limits.md shows.
#include "loop.hlsl"
