// Package frames draws, samples and traces seeded random scenes on the CPU engines and on Vulkan, and compares
// the images. The CPU's rasterizer, samplers and rays share no code with a Vulkan driver's.
package frames
