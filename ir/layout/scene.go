package layout

// The CPU targets see all the scenes of a dispatch in three structured buffers, whose elements
// passes/internal/legalize/traversal.hlsl declares. A scene is the index of its root among the nodes.
const (
	SceneNodes      = "ray.nodes"
	ScenePrimitives = "ray.primitives"
	SceneInstances  = "ray.instances"

	// RootsSuffix follows the name of a scene, or of an array of them, in that of a buffer with a u32 for each.
	RootsSuffix = ".ray.roots"
)

// RunStage names the one function that may lead back to itself on the CPU targets. It takes the number of a
// ray-tracing stage, and the entry point calls it first. Its other calls nest at most MaxStageDepth deep.
const (
	RunStage      = "ray.run"
	MaxStageDepth = 31
)

// StageDepth names the private variable that counts the calls of RunStage under way, once they have a stack.
const StageDepth = "ray.depth"
