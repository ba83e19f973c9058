// A sample for TestErrorsStayInTheirFunction.

interface IShape { float area(); }
RWStructuredBuffer<float> result;

// edit early
float early(float x) { return later(x, 2) + 1; }

struct Square : IShape
{
    float side;

    // edit area
    float area()
    {
        return side * side;
    }

    // edit grow
    [mutating] void grow(float by) { side += by; }

    static float unit() { return 1; }
}

// edit total
float total<T : IShape>(T shape, int count)
{
    float sum = 0, weights[2] = { 1, 2 };
    for (int i = 0; i < count; i++) {
        if (i % 2 == 0)
            sum += shape.area() * weights[0];
        else {
            let part = shape.area();
            sum -= part;
        }
    }
    switch (count) {
    case 0: return 0;
    default: break;
    }
    return sum;
}

// edit later
float later(float x,
            int times)
{
    while (times-- > 0) { x *= 2; }
    return x;
}

[numthreads(1, 1, 1)]
void main()
{
    Square s = { 2 };
    s.grow(Square.unit());
    result[0] = total<Square>(s, 3) + total(s, 1) + early(s.area());
}

float wrong() { return result[0] + missing; }
