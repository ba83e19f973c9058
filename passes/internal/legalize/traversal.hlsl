// How a ray query runs on the CPU. The pass lower-queries links traversal.slir, which is compiled from this
// file, and turns each op into a call of what is exported here. After a change:
//
//     SLIR_UPDATE=1 go test ./tests -run TestTraversalIsCompiled
//
// A search needs no stack. Each node links to the one that follows it, for each of the eight octants into
// which a ray can point. So the order in which a ray meets primitives depends on that ray alone, and all
// engines find the same hits in the same order, whichever rays they run side by side.

// The scenes of a dispatch, as backends/engine/hierarchy.go lays them out. Element 0 of each buffer is none.

static const uint None = 0;
static const uint Leaf = 3;

struct Box
{
    float3 low;
    uint first;  // of two children, or of a leaf's primitives
    float3 high;
    uint axis;   // along which the second child lies further, or Leaf
};

struct Node
{
    uint4 box[2];
    uint after[8];  // where a ray goes on once it is done with the node
};

// The traits of a primitive.
static const uint IsNonOpaque = 1, IsProcedural = 2, IsInstance = 4, EndsLeaf = 8;

// Only a triangle has corners. Any other primitive has a leaf of its own, whose box is all there is to meet.
struct Primitive
{
    float3 a;
    uint index;     // in its geometry; of an instance, in the buffer
    float3 b;
    uint geometry;  // of an instance, its mask
    float3 c;
    uint traits;
};

struct StoredPrimitive { uint4 a, b, c; };

// The flags of an instance.
static const uint CullDisable = 1, FrontIsCCW = 2, ForceOpaque = 4, ForceNonOpaque = 8;

// A Transform holds the images of the axes, and that of the origin.
struct Transform { float3 x, y, z, origin; };

struct Instance
{
    Transform toObject, toWorld;
    uint root, flags, index, id, hitGroup;
};

StructuredBuffer<Node> nodes;
StructuredBuffer<StoredPrimitive> primitives;
StructuredBuffer<Instance> instances;

// Boxes and primitives are stored as whole vectors, since lanes load those much faster than single words.

[ForceInline] Box boxAt(uint node)
{
    uint4 low = nodes[node].box[0], high = nodes[node].box[1];
    Box box = { asfloat(low.xyz), low.w, asfloat(high.xyz), high.w };
    return box;
}

[ForceInline] Primitive primitiveAt(uint number)
{
    uint4 a = primitives[number].a, b = primitives[number].b, c = primitives[number].c;
    Primitive p = { asfloat(a.xyz), a.w, asfloat(b.xyz), b.w, asfloat(c.xyz), c.w };
    return p;
}

// These three become the ops of the same names. Their bodies only keep the optimizer from moving them.
[noinline] bool gang_any(bool x) { return WaveActiveAnyTrue(x); }
[noinline] uint gang_count(bool x) { return WaveActiveCountBits(x); }
[noinline] uint gang_first(uint x) { return WaveReadLaneFirst(x); }

struct Hit
{
    uint type;  // a CANDIDATE_TYPE or a COMMITTED_STATUS
    uint instance, primitive;
    float t;
    float2 weights;
    bool isFront, isOpaque;
};

// A Place is how far a search has come in one tree.
struct Place
{
    uint primitive;  // the next of a leaf that has been begun
    uint node;       // the next after that
};

struct Query
{
    float3 origin, direction;
    float tMin;
    uint flags, mask;

    Place place;
    uint instance;   // whose tree that is in; None for the tree of the instances
    uint nextInTop;  // the node that follows the instance

    bool hasCandidate;
    Hit candidate, committed;
};

// A Ray is that of a query, as one tree sees it.
struct Ray
{
    float3 origin, direction, inverse;
    uint octant;  // has a bit for each axis along which it runs backwards
    uint flags;   // with those of the instance worked in
    bool isFrontCCW;

    // The test of a triangle looks along the axis on which the ray runs fastest.
    bool isAlongX, isAlongY;
    float2 slope;
    float speed;
};

static const float Largest = 3.40282347e38;

[ForceInline] bool isFinite(float3 p) { return all(abs(p) <= Largest); }

[ForceInline] bool isValid(float3 origin, float3 direction)
{
    return and(and(isFinite(origin), isFinite(direction)), any(direction != 0));
}

[ForceInline] float3 turn(Transform m, float3 v) { return m.x * v.x + m.y * v.y + m.z * v.z; }

// along renames the axes, so that the ray runs fastest along z.
[ForceInline] float3 along(Ray ray, float3 p) { return select(ray.isAlongX, p.yzx, select(ray.isAlongY, p.zxy, p)); }

[ForceInline] uint flagsWithin(uint rayFlags, uint instanceFlags)
{
    const uint forces = RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_FORCE_NON_OPAQUE;
    const uint culls = RAY_FLAG_CULL_BACK_FACING_TRIANGLES | RAY_FLAG_CULL_FRONT_FACING_TRIANGLES;
    if ((instanceFlags & CullDisable) != 0)
        rayFlags &= ~culls;
    if ((rayFlags & forces) != 0)
        return rayFlags;
    return rayFlags | instanceFlags / ForceOpaque & forces;
}

[ForceInline] Ray rayIn(Query q, uint instance)
{
    Ray ray;
    ray.origin = q.origin;
    ray.direction = q.direction;
    ray.flags = q.flags;
    ray.isFrontCCW = false;
    if (instance != None)
    {
        Transform m = instances[instance].toObject;
        uint flags = instances[instance].flags;
        ray.origin = turn(m, q.origin) + m.origin;
        ray.direction = turn(m, q.direction);
        ray.flags = flagsWithin(q.flags, flags);
        ray.isFrontCCW = (flags & FrontIsCCW) != 0;
    }
    ray.inverse = 1 / ray.direction;
    uint3 backwards = asuint(ray.direction) >> 31;
    ray.octant = backwards.x | backwards.y << 1 | backwards.z << 2;

    float3 size = abs(ray.direction);
    ray.isAlongX = and(size.x > size.y, size.x > size.z);
    ray.isAlongY = size.y > size.z;
    float3 direction = along(ray, ray.direction);
    ray.slope = direction.xy / direction.z;
    ray.speed = direction.z;
    return ray;
}

// These pass over a NaN in x, which comes of a ray that runs within a face of a box.
[ForceInline] float later(float x, float t) { return select(x > t, x, t); }
[ForceInline] float sooner(float x, float t) { return select(x < t, x, t); }

// meets errs towards yes. A ray that meets a box also meets each one around it, whatever the rounding.
[ForceInline] bool meets(Ray ray, uint octant, Box box, float tMin, float tMax)
{
    const float slack = 1.0 / (1 << 19);
    bool3 isBackwards = (octant & uint3(1, 2, 4)) != 0;
    float3 enters = (select(isBackwards, box.high, box.low) - ray.origin) * ray.inverse;
    float3 leaves = (select(isBackwards, box.low, box.high) - ray.origin) * ray.inverse;
    float from = later(enters.z, later(enters.y, later(enters.x, tMin)));
    float to = sooner(leaves.z, sooner(leaves.y, sooner(leaves.x, tMax)));
    return from * select(tMin < 0, 1, 1 - slack) <= to;
}

// project shears a corner so that the ray becomes the z axis. Triangles that share the corner get the same
// bits for it, which is why no ray slips between them (Woop, Benthin and Wald, 2013).
[ForceInline] float3 project(Ray ray, float3 corner)
{
    float3 p = along(ray, corner - ray.origin);
    return float3(p.xy - ray.slope * p.z, p.z);
}

// sides tells, by its signs, on which side the ray passes the edge that is opposite each corner.
template <typename T>
[ForceInline] T sides(T x, T y) { return x.yzx * y.zxy - y.yzx * x.zxy; }

template <typename T>
[ForceInline] bool differInSign(T x) { return and(any(x < 0), any(x > 0)); }

// ownsEdges tells whether a ray is still inside once it has moved a little along x, and far less along y.
// That holds for just one of the triangles around an edge or a corner.
[ForceInline] bool ownsEdges(bool3 isOnEdge, float3 x, float3 y, bool isCCW)
{
    bool3 movesLeft = select(y.yzx != y.zxy, y.yzx > y.zxy, x.zxy > x.yzx);
    return all(or(!isOnEdge, movesLeft == isCCW));
}

// pierces fills in where the line of a ray meets a triangle, if it does.
[ForceInline] bool pierces(Ray ray, Primitive p, inout Hit hit)
{
    float3 a = project(ray, p.a), b = project(ray, p.b), c = project(ray, p.c);
    float3 x = float3(a.x, b.x, c.x), y = float3(a.y, b.y, c.y);
    float3 side = sides(x, y);
    if (differInSign(side))
        return false;

    float area = side.x + side.y + side.z;
    bool isCCW = area > 0;
    hit.weights = abs(side.yz / area);
    if (!and(all(abs(side) > 1e-30), abs(area) <= Largest))
    {
        // Floats cannot tell. In doubles the products are exact.
        double3 exact = sides(double3(x), double3(y));
        double sum = exact.x + exact.y + exact.z;
        isCCW = sum > 0;
        hit.weights = abs(float2(exact.yz / sum));
        // It shows only with a candidate if two triangles claim a ray, so an opaque one keeps all its edges.
        if (or(differInSign(exact), and(!hit.isOpaque, !ownsEdges(exact == 0, x, y, isCCW))))
            return false;
    }
    hit.t = (a.z + hit.weights.x * (b.z - a.z) + hit.weights.y * (c.z - a.z)) / ray.speed;
    hit.isFront = (isCCW == (ray.speed < 0)) != ray.isFrontCCW;
    return true;
}

[ForceInline] bool isOpaque(uint flags, uint traits)
{
    bool byItself = and((traits & IsNonOpaque) == 0, (flags & RAY_FLAG_FORCE_NON_OPAQUE) == 0);
    return or(byItself, (flags & RAY_FLAG_FORCE_OPAQUE) != 0);
}

[ForceInline] bool isCulled(uint flags, Hit hit)
{
    uint byFace = hit.isFront ? RAY_FLAG_CULL_FRONT_FACING_TRIANGLES : RAY_FLAG_CULL_BACK_FACING_TRIANGLES;
    uint byOpacity = hit.isOpaque ? RAY_FLAG_CULL_OPAQUE : RAY_FLAG_CULL_NON_OPAQUE;
    bool isTriangle = hit.type == CANDIDATE_NON_OPAQUE_TRIANGLE;
    uint byType = isTriangle ? RAY_FLAG_SKIP_TRIANGLES | byFace : RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES;
    return (flags & (byOpacity | byType)) != 0;
}

[ForceInline] bool endsAtFirstHit(Query q) { return (q.flags & RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH) != 0; }

[ForceInline] void commit(inout Query q, Hit hit)
{
    q.committed = hit;
    q.committed.type = hit.type + 1;
}

[ForceInline] void finish(inout Query q)
{
    q.place = (Place)None;
    q.nextInTop = None;
}

// visit tests a primitive whose leaf the ray meets, and tells whether the walk ends there. If so, it leaves the
// place from which the search goes on in the query.
[ForceInline] bool visit(inout Query q, Ray ray, uint number, Primitive p, Place next)
{
    Hit hit = (Hit)0;
    hit.instance = q.instance;
    hit.primitive = number;
    hit.isOpaque = isOpaque(ray.flags, p.traits);
    if ((p.traits & IsInstance) != 0)
    {
        if ((p.geometry & q.mask) == 0)
            return false;
        q.instance = p.index;
        q.nextInTop = next.node;
        q.place.primitive = None;
        q.place.node = instances[p.index].root;
        return true;
    }
    if ((p.traits & IsProcedural) != 0)
        hit.type = CANDIDATE_PROCEDURAL_PRIMITIVE;
    else if (!pierces(ray, p, hit) || !and(q.tMin < hit.t, hit.t < q.committed.t))
        return false;
    if (isCulled(ray.flags, hit))
        return false;

    if (and(hit.isOpaque, hit.type == CANDIDATE_NON_OPAQUE_TRIANGLE))
    {
        commit(q, hit);
        if (endsAtFirstHit(q))
            finish(q);
        return endsAtFirstHit(q);
    }
    q.candidate = hit;
    q.hasCandidate = true;
    q.place = next;
    return true;
}

// walk goes through one tree, up to its end, a candidate or an instance.
//
// Rays that walk together have one place and one octant, so each node is loaded once for them all. They go
// wherever one of them must, which changes no result, since a ray that misses a box misses all within it.
[ForceInline] void walk(inout Query q, Ray ray, Place at, uint octant, bool together)
{
    bool meetsLeaf = true;
    for (;;)
    {
        for (;;)
        {
            // Rays that walk apart turn to their leaves once most of them have found one.
            bool seeks = and(at.primitive == None, at.node != None);
            if (together ? !seeks : gang_count(seeks) <= gang_count(at.primitive != None))
                break;
            if (together || seeks)
            {
                Box box = boxAt(at.node);
                uint after = nodes[at.node].after[octant];
                meetsLeaf = meets(ray, octant, box, q.tMin, q.committed.t);
                bool enters = together ? gang_any(meetsLeaf) : meetsLeaf;
                at.primitive = and(enters, box.axis == Leaf) ? box.first : None;
                at.node = and(enters, box.axis != Leaf) ? box.first + (octant >> box.axis & 1) : after;
            }
        }
        if (at.primitive != None)
        {
            uint number = at.primitive;
            Primitive p = primitiveAt(number);
            at.primitive = (p.traits & EndsLeaf) != 0 ? None : number + 1;
            if (or(!together, meetsLeaf) && visit(q, ray, number, p, at))
                return;
        }
        else if (at.node == None)
        {
            q.place = at;
            return;
        }
    }
}

// walkInGroups lets the rays that are like the first walk together, as long as they are at least half.
[ForceInline] void walkInGroups(inout Query q, Ray ray)
{
    for (;;)
    {
        Place lead = { gang_first(q.place.primitive), gang_first(q.place.node) };
        uint octant = gang_first(ray.octant);
        bool follows = and(and(q.place.primitive == lead.primitive, q.place.node == lead.node), ray.octant == octant);
        if (gang_count(follows) < gang_count(!follows))
            break;
        if (follows)
        {
            walk(q, ray, lead, octant, true);
            return;
        }
    }
    walk(q, ray, q.place, ray.octant, false);
}

export void query_start(inout Query q, uint root, uint flags, uint mask, float3 origin, float tMin,
    float3 direction, float tMax)
{
    q = (Query)0;
    q.origin = origin;
    q.direction = direction;
    q.tMin = tMin;
    q.committed.t = tMax;
    q.flags = flags;
    q.mask = mask;
    // Being a branch on all of the ray, this is also where the sanitizer finds a part that was never written.
    [branch] if (and(isValid(origin, direction), and(tMin <= tMax, (mask & 0xFF) != 0)))
        q.place.node = root;
}

export bool query_proceed(inout Query q)
{
    q.hasCandidate = false;
    while (!q.hasCandidate)
    {
        if (and(q.place.primitive == None, q.place.node == None))
        {
            if (q.nextInTop == None)
                break;
            q.place.node = q.nextInTop;
            q.nextInTop = None;
            q.instance = None;
        }
        Ray ray = rayIn(q, q.instance);
        if (!isValid(ray.origin, ray.direction))
            q.place.node = None;
        walkInGroups(q, ray);
    }
    return q.hasCandidate;
}

export void query_abort(inout Query q) { finish(q); }

[ForceInline] void accept(inout Query q, uint type, float t)
{
    bool isInRange = and(q.tMin <= t, t <= q.committed.t);
    if (and(isInRange, and(q.hasCandidate, q.candidate.type == type)))
    {
        commit(q, q.candidate);
        q.committed.t = t;
        if (endsAtFirstHit(q))
            finish(q);
    }
}

export void query_confirm(inout Query q) { accept(q, CANDIDATE_NON_OPAQUE_TRIANGLE, q.candidate.t); }
export void query_generate(inout Query q, float t) { accept(q, CANDIDATE_PROCEDURAL_PRIMITIVE, t); }

// The properties, by their names in the IR. One that is missing here is zero, as no scene has spheres.

[ForceInline] float4x3 matrixOf(Transform m) { return float4x3(m.x, m.y, m.z, m.origin); }

export float3 get_origin(Query q, Hit hit) { return q.origin; }
export float3 get_direction(Query q, Hit hit) { return q.direction; }
export float get_t_min(Query q, Hit hit) { return q.tMin; }
export uint get_flags(Query q, Hit hit) { return q.flags; }
export float get_t(Query q, Hit hit) { return hit.t; }
export uint get_type(Query q, Hit hit) { return hit.type; }
export float2 get_barycentrics(Query q, Hit hit) { return hit.weights; }
export bool get_front_face(Query q, Hit hit) { return hit.isFront; }
export bool get_opaque_box(Query q, Hit hit) { return hit.isOpaque; }
export int get_cluster(Query q, Hit hit) { return -1; }

export uint get_instance_index(Query q, Hit hit) { return instances[hit.instance].index; }
export uint get_instance_id(Query q, Hit hit) { return instances[hit.instance].id; }
export uint get_hit_group(Query q, Hit hit) { return instances[hit.instance].hitGroup; }
export float4x3 get_object_to_world(Query q, Hit hit) { return matrixOf(instances[hit.instance].toWorld); }
export float4x3 get_world_to_object(Query q, Hit hit) { return matrixOf(instances[hit.instance].toObject); }
export float3 get_object_origin(Query q, Hit hit) { return rayIn(q, hit.instance).origin; }
export float3 get_object_direction(Query q, Hit hit) { return rayIn(q, hit.instance).direction; }

export uint get_geometry_index(Query q, Hit hit) { return primitives[hit.primitive].b.w; }
export uint get_primitive_index(Query q, Hit hit) { return primitives[hit.primitive].a.w; }

typedef float3 Corners[3];

export Corners get_positions(Query q, Hit hit)
{
    Primitive p = primitiveAt(hit.primitive);
    Corners corners = { p.a, p.b, p.c };
    return corners;
}
