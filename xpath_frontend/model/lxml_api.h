/* lxml's C API, for a module that calls import_lxml() first. */

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>

#include "lxml-version.h"
#include "etree_defs.h"
#include "etree.h"
#include "etree_api.h"

static PyTypeObject *element_type;

static PyObject *imported(const char *module_name, const char *name)
{
    PyObject *module = PyImport_ImportModule(module_name);
    PyObject *found = module ? PyObject_GetAttrString(module, name) : NULL;
    Py_XDECREF(module);
    return found;
}

/* The lxml that is installed need not be the one that the build saw. */
static bool import_lxml(void)
{
    if (import_lxml__etree() == 0
        && (element_type = (PyTypeObject *)imported("lxml.etree", "_Element"))
        && element_type->tp_basicsize == sizeof(struct LxmlElement))
        return true;
    PyErr_SetString(PyExc_ImportError, "it was built for lxml " LXML_VERSION_STRING);
    return false;
}

static xmlNode *node_of(PyObject *element)
{
    if (PyObject_TypeCheck(element, element_type) && ((struct LxmlElement *)element)->_c_node)
        return ((struct LxmlElement *)element)->_c_node;
    PyErr_SetString(PyExc_TypeError, "expected an lxml element");
    return NULL;
}
