/* Writing out the commonest answers, with no Python object for the nodes around them.
 *
 * Each function leaves whatever is unusual to its caller. _shortcuts.pyi describes them.
 */

#include "lxml_api.h"

/* Counting among more siblings than this is worth doing once for them all. */
#define FEW_SIBLINGS 64
#define LONGEST_PATH 1024

static PyObject *bare_text(PyObject *Py_UNUSED(module), PyObject *element)
{
    const xmlNode *node = node_of(element);
    if (!node)
        return NULL;
    if (node->type != XML_ELEMENT_NODE || node->properties)
        Py_RETURN_NONE;
    const xmlNode *text = node->children;
    if (!text || text->next || text->type != XML_TEXT_NODE || !text->content || !text->content[0])
        Py_RETURN_NONE;
    for (; node && node->type == XML_ELEMENT_NODE; node = node->parent)
        if (node->nsDef || node->ns)
            Py_RETURN_NONE;
    const char *content = (const char *)text->content;
    size_t plain = strcspn(content, "&<>\r");
    return content[plain] ? Py_NewRef(Py_None) : PyUnicode_FromStringAndSize(content, plain);
}

static bool is_plain(const xmlChar *name)
{
    if (!Py_ISALPHA(*name) && *name != '_')
        return false;
    while (Py_ISALNUM(*name) || *name == '_' || *name == '.' || *name == '-')
        name++;
    return !*name;
}

/* The element's number among its namesakes; 0 if it has none; -1 if that is not quick to say. */
static int number_of(const xmlNode *element)
{
    int seen = 0, namesakes = 0, number = 0;
    for (const xmlNode *each = element->parent->children; each; each = each->next) {
        if (++seen > FEW_SIBLINGS)
            return -1;
        if (each->type != XML_ELEMENT_NODE || strcmp((char *)each->name, (char *)element->name))
            continue;
        if (each->ns)
            return -1;
        namesakes++;
        if (each == element)
            number = namesakes;
    }
    return namesakes > 1 ? number : 0;
}

static PyObject *last_steps(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *element, *highest;
    xmlNode *node, *top;
    if (!PyArg_UnpackTuple(arguments, "last_steps", 2, 2, &element, &highest)
        || !(node = node_of(element)) || !(top = node_of(highest)))
        return NULL;
    char path[LONGEST_PATH], *end = path + LONGEST_PATH, *start = end;
    for (; node != top && node->type == XML_ELEMENT_NODE; node = node->parent) {
        if (!node->parent || node->parent->type != XML_ELEMENT_NODE)
            break;
        int number = is_plain(node->name) ? number_of(node) : -1;
        size_t length = strlen((const char *)node->name);
        if (number < 0 || length + sizeof "/[99]" > (size_t)(start - path))
            break;
        if (number) {
            for (*--start = ']'; number; number /= 10)
                *--start = (char)('0' + number % 10);
            *--start = '[';
        }
        start = memcpy(start - length, node->name, length);
        *--start = '/';
    }
    PyObject *above = (PyObject *)elementFactory(((struct LxmlElement *)element)->_doc, node);
    return above ? Py_BuildValue("Ns#", above, start, (Py_ssize_t)(end - start)) : NULL;
}

PyMODINIT_FUNC PyInit__shortcuts(void)
{
    static PyMethodDef functions[] = {
        {"bare_text", bare_text, METH_O, NULL},
        {"last_steps", last_steps, METH_VARARGS, NULL},
        {NULL},
    };
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_shortcuts", NULL, -1, functions};
    return import_lxml() ? PyModule_Create(&definition) : NULL;
}
