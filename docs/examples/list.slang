struct Node
{
    float value;
    Node* next;
}

uniform Node* head;
uniform float* total;

[numthreads(1, 1, 1)]
void main()
{
    for (Node* n = head; n; n = n.next)
        *total += n.value;
}
